format: 1
title: Ward 3
mains: 50 Hz
network: this machine
streams:
  amplifier: {type: EEG, unit: uV, channels: "C3, Cz, C4, E1, E2, E3, E4", latency: 20 ms}
emg:
  FCR_L: {electrode: E1, against: E2}
  FCR_R: {electrode: E3, against: E4}
sound: {device: VIVE}
headset: {wear_sensor: no}
vibrator:
  kind: motor
  port: COM3
  calibration: {20%: 50 Hz, 40%: 95 Hz, 75%: 190 Hz}
markers:
  lsl: yes
  trigger box: {port: COM4, pulse: 10 ms, codes: {throw: 10}}
