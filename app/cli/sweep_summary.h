/* What sweep and batch print on standard output. */
#ifndef TG_APP_CLI_SWEEP_SUMMARY_H
#define TG_APP_CLI_SWEEP_SUMMARY_H

#include "app/batch/tables.h"
#include "app/cli/run.h"

/* The slopes of one sweep, where the theorem applies, and the rescaled gap if h exceeds 1. */
void TgPrintSweep(const TgRun *run, TgResults sweep);

/* That last part alone. It does not read the outcomes. */
void TgPrintRescaling(const TgRun *run, TgResults sweep);

/* A line for each of the first sweeps. */
void TgPrintSweeps(const TgRun *run, TgResults results);

#endif
