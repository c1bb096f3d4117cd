"""The words that logs use, in the languages of shipping, without case or accents.

A word of five letters or more, or one in a script without spaces, also counts inside a longer one.
"""

TIME = """
    time timestamp datetime date t ts utc epoch elapsed clock zeit datum tid tidspunkt tidsstempel
    dato klokkeslett klokka kl tijd tijdstip heure temps horodatage fecha hora tiempo tempo data ora
    aika aikaleima pvm czas godzina zaman tarih saat время дата ωρα χρονος ημερομηνια
    时间 時間 日期 時刻 日時 日付 시간 시각 날짜 일시
"""
LOAD = """
    load power demand consumption p pwr leistung last verbrauch bedarf effekt belastning forbruk
    forbrug forbrukning vermogen belasting verbruik puissance charge consommation potencia carga
    consumo demanda potenza carico teho kuorma kulutus moc obciazenie guc yuk мощность нагрузка
    ισχυς φορτιο 功率 负荷 负载 負荷 負載 電力 电力 出力 전력 부하 출력
    energy energie energi energia
"""
TOTAL = """
    total totals tot sum sums summe gesamt totalt samlet summa totaal som totale somme suma soma
    yhteensa razem toplam итого всего сумма общая 合计 合計 总 總 합계 총
"""
SUMMARY = "average avg mean max min maximum minimum mittelwert snitt gjennomsnitt count subtotal"
ELECTRIC = "electric elec el elektrisch elektrisk aux auxiliary switchboard swbd msb bus plant"
CONSUMER = """
    propulsion prop thruster hotel pump crane winch hvac reefer fremdrift vortrieb chiller
    compressor fan fans ventilation galley lighting laundry accommodation
"""
# Power that is not, or is only part of, the load on the switchboard.
PART = f"""
    {CONSUMER} shaft propeller engine me brake mechanical shore battery ess bess solar pv welle
    aksel
"""
NOT_LOAD = """
    heat thermal steam varme warme fuel sfoc flow mass speed sog stw rpm torque thrust temp
    temperature pressure voltage volt volts current amps frequency freq reactive apparent factor pf
    cos cosphi soc latitude longitude lat lon heading course wind wave depth draft draught trim
    status state running run on breaker hours starts count available avail reserve spare capacity
    rated rating nominal limit setpoint price cost co2 nox quality flag id index distance
    spannung strom spenning drehzahl turtall fart
"""
GENSET = """
    dg g gen gens genset generator generators gs ae dge mg mdg adg hg hm engine eng aux auxiliary
    diesel aggregat aggregaat hjelpemotor hilfsdiesel groupe generador generatore дг генератор
    发电机 発電機 발전기
"""
PORT = "port ps portside babord bb backbord bakboord"
STARBOARD = "starboard stbd stb sb styrbord steuerbord stuurboord tribord"
SECTION = f"{PORT} {STARBOARD} section bus busbar swbd msb switchboard side"
# Words that may stand beside "load" without making it a part of the load.
WHOLE = "ship vessel active actual net grid system overall avg average mean in of e"
EXTREME = "max min maximum minimum peak std stdev dev forecast predicted"
SIGNAL = """
    signal tag tagname name parameter channel variable sensor item point metric measurement key
    source genset generator engine series kanal messstelle navn
"""
VALUE = "value values val reading wert verdi vaerdi varde waarde valeur valor valore arvo значение"
UNIT = "unit units uom einheit enhet enhed eenheid unite unidad"
MODE = "mode modus operation activity phase state status betriebsart driftsmodus"
COUNTER = "index idx no nr n row sample samples step record id line"
CALENDAR = "year yyyy jahr ar month monat maned week woche uke weekday quarter"
DURATION = "duration dauer varighet varighed duur duree duracion durata kesto"
SHIP = "ship ships vessel boat ferry tug imo mmsi hull schiff skip skib fartoy fartyg schip navire"
# Columns that may name a ship, or a machine.
ASSET = "unit asset site plant meter device einheit enhet"
PERIOD = "voyage trip leg run day shift port reise tur"
STOPPED = "off stop stopped standby stby aus av stoppet uit arret"
FUEL = """
    fuel fo foc do mgo mdo hfo lsfo vlsfo ulsfo lng methanol gasoil kraftstoff brennstoff treibstoff
    drivstoff brensel brændstof braendstof bransle brandstof carburant combustible gazole gasoleo
    combustivel carburante gasolio polttoaine polttoaineen paliwo paliwa yakıt yakit топливо топлива
    καυσιμο καυσιμου 燃油 燃料 油耗 연료
"""
USED = """
    consumption consumed cons used usage burn burnt verbrauch forbruk forbrug forbrukning verbruik
    consommation conso consumo kulutus zuzycie tuketim расход καταναλωση 消耗 消費 油耗 소모 소비
"""
METER = f"""
    {TOTAL} flow flowrate rate meter counter totaliser totalizer cumulative durchfluss zahler teller
    debit compteur caudal contador portata virtaus przepływ счетчик 流量 유량
"""
SUPPLY = """
    supply inlet in feed vorlauf zulauf tur tilførsel inn aanvoer aller entree alimentation entrada
    mandata tulo zasilanie подача 进 入口 공급
"""
RETURN = """
    return ret outlet out spill rucklauf ruecklauf retur ut retour sortie retorno salida ritorno
    paluu powrot donus обратка возврат 回 出口 戻 회수
"""
# Other fluids, other consumers of fuel, and other facts about an engine.
NOT_ENGINE_SIGNAL = """
    water wasser vann eau agua cooling coolant lube lub lo schmier air luft exhaust abgas urea steam
    boiler kessel kjel incinerator heater tank level rob remaining bunker bunkered transfer temp
    temperature temperatur pressure press druck trykk density dichte viscosity sfoc bsfc specific
    rack index price cost co nox sox pump fan turbo turbocharger tc alarm fault trip auto remote
    ready available avail quality setpoint limit rated nominal max min mode cargo sludge leak
"""
MAIN_ENGINE = "me hauptmaschine hauptmotor hovedmotor huvudmotor hoofdmotor propulsion 主机 主機"
SHAFT = """
    shaft propeller propellor propell propel tailshaft shp welle wellen aksel axel schroef schroefas
    asvermogen askoppel astoerental arbre helice eje elica asse akseli potkuri вал вала валу 轴 軸
    축
"""
PROPULSION = """
    propulsion prop fremdrift framdrift vortrieb antrieb voortstuwing propulsione azimuth waterjet
    delivered
"""
# Beside a word for a shaft, these name an electric machine or something else.
NOT_SHAFT = """
    gen gens genset generator generateur generador alternator alternateur dg sg ae aux auxiliary pto
    pti wellenmaschine electric elec el elektrisch elektrisk kwe ekw converter inverter vfd
    tunnel pump fan blower heater turbo turbocharger tc bearing seal pitch
    without excl excluding non shore resistor
"""
NOT_MEASURED = f"{EXTREME} setpoint set sp demand order command ref reference limit rated nominal"
TORQUE = """
    torque torq trq tq drehmoment moment dreiemoment vridmoment koppel couple coppia vaanto момент
    扭矩 トルク 토크
"""
CENTRE = "centre center ctr cl mid middle mitte senter midt midden"
SPEED = """
    speed revs drehzahl turtall omdrejninger varvtal toerental vitesse regime velocidad giri
    kierrosluku obroty devir обороты στροφες 转速 回転 회전
"""
BREAKER = """
    breaker cb acb gcb vcb brk bkr connected online schalter bryter afbryder brytare schakelaar
    disjoncteur interruptor disyuntor disjuntor interruttore katkaisija wyłacznik kesici выключатель
    断路器 遮断器 차단기
"""
RUNNING = """
    running run runs on betrieb lauft laeuft drift kjører bedrijf draait marche marcha marcia kay
    kaynnissa praca calısıyor работа работает λειτουργια 运行 運転 운전
"""
STATUS = "status state zustand tilstand etat estado stato tila stan durum состояние 状态 状態 상태"
HOURS = """
    hours hour hrs hr h rh time timer starts count counter betriebsstunden stunden driftstimer
    driftstid heures horas ore
"""
ON = """
    true yes ja oui si closed close connected online started idle idling ein an pa aan zu
    geschlossen lukket inne ferme cerrado chiuso
"""
OFF = """
    false no not nei nein non open opened offline disconnected tripped offen apen ute ouvert abierto
"""
DASHES = ("-", "--", "–", "—")

MONTHS = (
    "jan ene gen",
    "feb fev",
    "mar mrz mrt maa",
    "apr avr abr",
    "may mai mei maj mag",
    "jun juin giu",
    "jul juil lug",
    "aug aou ago",
    "sep set",
    "oct okt ott out",
    "nov",
    "dec dez des dic",
)
# Hours east of Greenwich. Abbreviations with several meanings are left out.
ZONES = {
    **dict.fromkeys(("z", "utc", "gmt", "wet", "lt", ""), 0),
    **dict.fromkeys(("cet", "mez", "bst", "west"), 1),
    **dict.fromkeys(("cest", "mesz", "eet"), 2),
    **{"eest": 3, "msk": 3, "sgt": 8, "jst": 9, "kst": 9, "aest": 10, "aedt": 11},
    **{"edt": -4, "est": -5, "cdt": -5, "cst": -6, "mdt": -6, "mst": -7, "pdt": -7, "pst": -8},
}
