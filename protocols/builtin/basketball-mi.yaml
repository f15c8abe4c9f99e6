format: 1
extends: basketball-mi-ao
title: Basketball, day 2 (imagery)
description: Lin et al. 2023. Five slow shots by voice alone, with no picture and no score shown.

feedback:
  score: no

conditions:
  shot:
    show: black
