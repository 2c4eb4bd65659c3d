/* All that a sweep's folder says. */
#ifndef TG_APP_OUTPUT_STORED_SWEEP_H
#define TG_APP_OUTPUT_STORED_SWEEP_H

#include "app/output/phrase.h"
#include "app/output/stored_results.h"
#include "text/json.h"

typedef struct {
  TgResults results; /* never empty */
  TgResults
      direct;     /* the independent solves in direct/, at the same eps and orders; empty if there are none */
  json_t *record; /* sweep.json */
  json_t *geometry; /* geometry.json */
  TgStoredResults storage[2];
} TgStoredSweep;

/* Clear *sweep even after a failure. */
TgStatus TgStoredSweepLoad(const char *folder, TgStoredSweep *sweep);
void TgStoredSweepClear(TgStoredSweep *sweep);

/* A number of geometry.json, such as "I1"; and r_k. Infinite if it is null or missing. */
double TgStoredSweepGeometry(const TgStoredSweep *sweep, const char *key);
double TgStoredSweepRadius(const TgStoredSweep *sweep, int k);

/* The largest eps that the theorem covers; 0 if it covers none. */
double TgStoredSweepLimit(const TgStoredSweep *sweep);

#endif
