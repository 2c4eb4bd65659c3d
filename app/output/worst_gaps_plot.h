/* The picture of what `tighten` found. */
#ifndef TG_APP_OUTPUT_WORST_GAPS_PLOT_H
#define TG_APP_OUTPUT_WORST_GAPS_PLOT_H

#include "app/output/subject.h"

/* Draws tighten.svg and tighten.png from the folder's trials.csv. */
TgStatus TgDrawWorstGaps(const TgSubject *subject);

#endif
