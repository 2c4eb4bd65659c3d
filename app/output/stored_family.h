/* A table with rows for the members of a family, read back along the names that vary. */
#ifndef TG_APP_OUTPUT_STORED_FAMILY_H
#define TG_APP_OUTPUT_STORED_FAMILY_H

#include "app/output/subject.h"
#include "base/range.h"
#include "text/table.h"

enum { TG_FAMILY_AXES = 3 };

typedef struct {
  TgPhrase name; /* a user's text */
  TgShownUnit unit;
  bool is_eps, is_log;
  int count;
  double *values; /* ascending and distinct, in the unit that is shown */
  int *places;    /* [row]: among the values */
} TgFamilyAxis;

/* Its axes are the varied names that take several values, and then eps if a member has several. There is at
 * least one. */
typedef struct {
  TgTable *table;
  int count;
  TgFamilyAxis axes[TG_FAMILY_AXES];
  TgRange eps;
} TgStoredFamily;

/* Clear *family even after a failure. */
TgStatus TgStoredFamilyLoad(const TgSubject *subject, const char *name, TgStoredFamily *family);
void TgStoredFamilyClear(TgStoredFamily *family);

/* Makes it axis "x" or "y" of a frame, with or without a margin, and labels it. */
void TgPlotFamilyAxis(TgPlot *plot, const char *which, const TgFamilyAxis *axis, TgBox frame, bool tight);

/* "ε = 0.1", or "ε from 0.1 to 0.2". */
TgPhrase TgEpsText(TgRange eps);

/* The subject's title, and after it the note. */
TgPhrase TgTitleWith(const TgSubject *subject, const char *note);

#endif
