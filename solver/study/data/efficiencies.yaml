# Efficiency against load in percent of the rating. A study uses a table by writing the set's name
# in the field: `converter_efficiency: DC bus`. `efficiency` is that of a shaft machine.
AC bus:
  source: >-
    Battery converter and shaft machine's drive: test data of FEEMS (SINTEF). Generator: one ship's,
    from the GitHub repository francescobaldi86/Ecos2015PaperExtension, with no figures below 25%
    load. The shaft machine is that generator multiplied by the drive.
  confidence: second-hand
  confidence_of: {efficiency: calculated}
  values:
    converter_efficiency: {4: 0.872, 16: 0.946, 36: 0.962, 64: 0.965, 100: 0.965}
    generator_efficiency: {25: 0.923, 50: 0.957, 75: 0.967, 100: 0.971}
    efficiency: {4: 0.792, 16: 0.869, 36: 0.899, 64: 0.928, 100: 0.937}
DC bus:
  source: >-
    The sources of the AC bus, with FEEMS's figures for a DC bus. The generator is multiplied by its
    rectifier, which is 98.4 to 99.5% efficient. The inverters that feed the loads are not included.
  confidence: second-hand
  confidence_of: {generator_efficiency: calculated, efficiency: calculated}
  values:
    converter_efficiency: {4: 0.930, 16: 0.966, 36: 0.975, 64: 0.980, 100: 0.982}
    generator_efficiency: {25: 0.916, 50: 0.952, 75: 0.962, 100: 0.966}
    efficiency: {4: 0.854, 16: 0.902, 36: 0.924, 64: 0.949, 100: 0.957}
