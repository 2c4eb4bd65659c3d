/* A folder that a command wrote, as pictures and reports see it: its tables and its problem.
 *
 * The folder owns all that it gives, and remembers its first failure. After one, its tables are empty and
 * nothing more is written, so a picture is described from top to bottom with no check on the way.
 */
#ifndef TG_APP_PLOTS_FOLDER_H
#define TG_APP_PLOTS_FOLDER_H

#include "app/plots/gnuplot.h"
#include "text/arrays.h"
#include "text/file.h"
#include "text/json.h"
#include "text/result.h"
#include "text/status.h"
#include "text/units.h"

typedef struct {
  TgPath path;
  TgDrawing *drawing;             /* NULL if nothing is to be drawn */
  const json_t *record, *options; /* run.json and its options; NULL if there is none */
  TgStatus status;
  char message[TG_MESSAGE_SIZE];
  struct TgKept *kept;
} TgFolder;

TgFolder TgFolderOpen(const char *path, TgDrawing *drawing);

/* The same while its run goes on, with the record that run.json is to hold; that may be NULL. */
TgFolder TgFolderOfRun(const char *path, const json_t *record, TgDrawing *drawing);

/* Returns the first failure, with its message in TgLastError. */
TgStatus TgFolderClose(TgFolder *folder);

/* Remembers a status, if it is the first failure. Returns whether all is still well. */
bool TgFolderAccept(TgFolder *folder, TgStatus status);

/* Fails as TG_BAD_INPUT, saying what is wrong with the file of that name. */
void TgFolderRefuse(TgFolder *folder, const char *name, const char *complaint);

/* ---- Its files ---- */

/* A user's own file of that name does not count. */
bool TgFolderHas(const TgFolder *folder, const char *name);

/* The table must be there, with a finite number in each cell of the columns, which are listed as "x,h". One
 * that is marked as in "x,h,bottom?" may also be infinite, empty or missing: it then reads as NaN. */
const TgResult *TgFolderTable(TgFolder *folder, const char *name, const char *columns);

/* The same; but NULL, which has no rows, if the folder lacks it. */
const TgResult *TgFolderTableIfAny(TgFolder *folder, const char *name, const char *columns);

const json_t *TgFolderJson(TgFolder *folder, const char *name);

/* NULL unless the object has text under that key. */
const char *TgTextAt(const json_t *object, const char *key);

/* Hands the folder a table that was computed from its own. */
const TgResult *TgFolderKeep(TgFolder *folder, TgResult *table);

/* The rows that have that number in a column. */
const TgResult *TgRowsWhere(TgFolder *folder, const TgResult *table, const char *column, double value);

/* Zeros, which last as long as the folder. */
void *TgFolderAllocate(TgFolder *folder, size_t count, size_t size);

/* As realloc. Both end the program if memory runs out, since every table is stored by then. */
void *TgResize(void *memory, size_t count, size_t size);

/* Of the finite numbers in a column; and whether it has any. */
TgRange TgColumnRange(const TgResult *table, const char *name);
bool TgHasNumbers(const TgResult *table, const char *name);

/* The first row from this one on that has that text in a column, or else the number of rows; and how many do.
 */
size_t TgFindText(const TgResult *table, const char *column, const char *text, size_t row);
size_t TgCountText(const TgResult *table, const char *column, const char *text);

/* ---- Its rows of errors ---- */

typedef struct {
  int count, values[TG_MAX_ORDER / 2 + 1];
} TgOrderList;

/* Those of a table's column "order", ascending. The folder has checked each. */
TgOrderList TgOrdersOf(const TgResult *table);

/* errors.csv, or another table of its form; NULL if the folder lacks it. It gains the flags "trusted", and
 * "is_test" for a trusted row that is not outside a theorem; and the ratios "bound/err_u",
 * "bound_sharp/err_u" and "err_u_hi/err_u". A part in SI is not the paper's problem, so its bounds are left
 * out. */
const TgResult *TgFolderErrors(TgFolder *folder, const char *name);

/* The same for one sweep. It has rows, sorted by eps, with the same orders at each. */
const TgResult *TgFolderSweep(TgFolder *folder, const char *name);

/* The rows of a sweep's independent solves, as in direct/errors.csv, at the same eps and orders; NULL if
 * there are none. */
const TgResult *TgFolderDirect(TgFolder *folder, const char *name, const TgResult *sweep);

/* Whether any row has the paper's bounds. */
bool TgHasBounds(const TgResult *errors);

/* ---- Its problem ---- */

TgScales TgFolderScales(const TgFolder *folder);

/* 0 unless there is just one. */
double TgFolderEps(const TgFolder *folder);

/* Whether all its cases are surfaces. */
bool TgFolderIsOfSurfaces(const TgFolder *folder);

bool TgFolderVaries(const TgFolder *folder, const char *name);

/* ---- Its models ---- */

/* Of a folder with one flow: "Stokes" or "Navier-Stokes". */
const char *TgFolderFlowName(const TgFolder *folder);

/* In quantities.csv or si.csv: whether a row is the solved flow, with inertia if its case has that. */
bool TgIsTrueFlow(const TgResult *table, size_t row);

typedef struct {
  double zero;    /* the stored p at the place of -ambient_at; NaN if it is not known */
  double cut, dp; /* left of the cut, the film is that of the next period, and so lower by dp */
} TgGauge;

/* Of a folder with one flow: in that flow, or in Reynolds'. */
TgGauge TgFolderGauge(TgFolder *folder, bool of_reynolds);

#endif
