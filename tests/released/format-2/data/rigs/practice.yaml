format: 1
title: A small simulated patient
mains: 50 Hz
simulated: {ability: 100%, eeg_rate: 125 Hz, emg_rate: 250 Hz, blinks_a_minute: 0}
