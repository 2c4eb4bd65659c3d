/* The pictures of many cases. */
#ifndef TG_APP_OUTPUT_FAMILY_PLOTS_H
#define TG_APP_OUTPUT_FAMILY_PLOTS_H

#include "app/output/stored_family.h"

/* Reynolds' relative errors in verdict.csv. */
typedef struct {
  TgPanelKind kind;
  const char *column, *name;
} TgRelativeError;

enum { TG_RELATIVE_ERRORS = 5 };
extern const TgRelativeError tg_relative_errors[TG_RELATIVE_ERRORS];

/* The same in percent, as [error][row], NaN where there is none. */
typedef struct {
  TgStoredFamily family;
  size_t rows;
  double *percent, tolerance;
  bool known[TG_RELATIVE_ERRORS]; /* in any row */
} TgStoredErrors;

/* Draws Reynolds' errors from verdict.csv: as a map over two axes, or as curves along one. Nothing is drawn
 * if no case has a verdict. */
TgStatus TgDrawReynoldsErrors(const TgSubject *subject, const char *stem);

/* Its part for two axes. */
TgStatus TgDrawMap(const TgSubject *subject, const TgStoredErrors *errors, const char *stem);

/* family: flux, pressure drop, load and drag by Stokes and by Reynolds, along the first varied name. */
TgStatus TgDrawFamily(const TgSubject *subject);

/* errors: every row of a batch's errors.csv, and its bounds where there are any. */
TgStatus TgDrawAllRows(const TgSubject *subject);

#endif
