# The cards on the home page, in order. `method` is what a click runs. All loads are synthetic.
dredger:
  method: size
  text: Two main engines run half loaded to hold a reserve. Can a battery hold it in place of one?
supply-vessel:
  method: size
  text: A round trip with hours on dynamic positioning, where the rules keep extra gensets running.
supply-vessel-plants:
  method: size
  text: The same ship as a newbuild. Can a battery or a smaller genset replace the fourth genset?
ferry:
  method: size
  text: Short crossings with shore power at the quay between them.
electric-ferry:
  method: size
  text: 34 crossings a day on a timetable. How large should the battery and the two chargers be?
harbour-tug:
  method: size
  text: Two shafts with main engines and shaft machines. When can the main engines stop?
lng-supply-vessel:
  method: size
  text: Dual-fuel gensets slip methane at low load. A battery as reserve lets one of them stop.
tug:
  method: size
  text: No diesel engines at all. One battery type, or an energy pack and a power pack together?
offshore-quay:
  method: size
  text: A light load at the quay with the bus tie open, and a battery on each side.
large-dredger:
  method: simulate
  text: Hundreds of battery sizes and controller settings, simulated second by second.
