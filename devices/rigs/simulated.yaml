format: 1
title: Simulated patient
mains: 50 Hz

simulated:
  ability: 70%
  fatigue: 0%
  compensation: 10%
