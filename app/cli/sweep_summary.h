/* What the commands print of their results on standard output. */
#ifndef TG_APP_CLI_SWEEP_SUMMARY_H
#define TG_APP_CLI_SWEEP_SUMMARY_H

#include "app/batch/tables.h"
#include "app/cli/run.h"

/* Writes quantities.csv, verdict.csv and si.csv, and prints the verdict and the flow's values. */
TgStatus TgReportAnswers(const TgRun *run, TgResults results, bool named);

/* The second step alone. */
TgStatus TgPrintAnswers(const TgRun *run);

/* The slopes of one sweep, where the theorem applies, and the rescaled gap if h exceeds 1. */
void TgPrintSweep(const TgRun *run, TgResults sweep);

/* That last part alone. It does not read the outcomes. */
void TgPrintRescaling(const TgRun *run, TgResults sweep);

/* A line for each of the first sweeps. */
void TgPrintSweeps(const TgRun *run, TgResults results);

/* How the computed norms lie in their intervals, if they have any. */
void TgPrintIntervalVerdict(const TgRun *run, TgTally tally);

#endif
