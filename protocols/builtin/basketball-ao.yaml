format: 1
extends: basketball-mi-ao
title: Basketball, day 3 (observation)
description: Lin et al. 2023. Five slow shots to watch, with the score and no voice.

feedback:
  voice: no
  captions: no

conditions:
  shot:
    patient: watches
