"""What a log says of the engines beside their power: their fuel, and when they ran."""
