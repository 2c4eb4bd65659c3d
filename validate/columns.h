/* The rows of flux.csv, terms.csv, errors.csv and summary.json. Each function appends the same names whatever
 * the values. */
#ifndef TG_VALIDATE_COLUMNS_H
#define TG_VALIDATE_COLUMNS_H

#include "expansion/series.h"
#include "text/named.h"
#include "validate/rows.h"

void TgNameFluxTerm(TgNamedRow *row, int order, TgFluxTerm term);
void TgNameSummary(TgNamedRow *row, double eps, const TgFlowSummary *summary);
/* A negative order gets no column. */
void TgNameFields(TgNamedRow *row, const TgChannel *channel, double x, double s, int order, TgFields fields);
void TgNameNorms(TgNamedRow *row, const TgOrderErrors *errors);
void TgNameCaseRow(TgNamedRow *row, double eps, TgMethod method, const TgCaseRow *values);

#endif
