/* What an output folder says of the run that last wrote its tables. What cannot be read is left out. */
#ifndef TG_APP_BATCH_EARLIER_RUN_H
#define TG_APP_BATCH_EARLIER_RUN_H

#include "app/batch/case.h"
#include "app/batch/case_key.h"
#include "text/json.h"

typedef struct {
  json_t *record; /* run.json, or NULL */
  json_t *cases;  /* for each TgChannelKey, as text, the case's name and eps */
  json_t *walls;  /* the formulas of their gaps and lower walls, as a set */
} TgEarlierRun;

TgEarlierRun TgEarlierRunRead(const char *folder);
void TgEarlierRunClear(TgEarlierRun *earlier);

/* The labels of its cases that are not among these, as an object like `cases`. The caller releases it. */
json_t *TgEarlierRunLeftOver(const TgEarlierRun *earlier, int count, const TgCase *cases);

/* The case's TgChannelKey as that run had it. A wall that is fitted to data differs by round-off between
 * machines and between releases, so it goes by that run's formula, if there is one with the same Fourier
 * coefficients. */
TgCaseKey TgEarlierRunKey(const TgEarlierRun *earlier, const TgCase *item);

#endif
