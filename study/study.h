/* What the program needs of a study and its solutions, beyond thingap.h. */
#ifndef TG_STUDY_STUDY_H
#define TG_STUDY_STUDY_H

#include "study/options.h"
#include "text/result.h"

/* A study of a copy of these options, which every call then reads for their own use. It is checked at once.
 * Unless `partner` is NULL, the two share the terms of their last few channels, and their walls if those
 * have the same options. Destroy it also after a failure. */
TgStatus TgStudyOfOptions(const TgOptions *options, TgStudy *partner, TgStudy **study);
const TgOptions *TgStudyOptions(const TgStudy *study);

/* What it asks for, as it was last read. It owns the list. */
typedef struct {
  TgList eps;
  TgOrders orders;
  int digits; /* 0 for a fixed mesh */
  double tolerance;
  bool refuses_rough_norms;     /* which a solve with corners has, if it was given no -digits */
  bool may_use_elements;        /* and so MPI and PETSc */
  bool is_fitted;               /* its walls are fitted to data */
  bool is_surface, has_channel; /* both hold for a rough trace that is solved as a map of one row */
} TgRequest;

TgRequest TgStudyRequest(const TgStudy *study);

/* The values of -set and the options' labels, as texts by name. The caller releases the object. */
json_t *TgStudyLabels(const TgStudy *study);

/* Puts a cell for each option of the walls and the drive that was given: as it was typed, or in SI under a
 * name such as "dp (Pa)". */
void TgPutGivenChannel(TgResult *result, const TgStudy *study);

/* Each option's value or default, for run.json. The caller releases the object. */
json_t *TgRecordOptions(const TgOptions *options);

/* Completes a record that has those under "options", with what the study made of them. For a member of a
 * family, which the record's "varied" names, it adds only what all members share. */
void TgStudyRecord(const TgStudy *study, json_t *record);

/* ---- A case is a study at one eps ---- */

/* Narrows all later calls to one eps of its list; 0 widens them again. Returns the study. */
TgStudy *TgStudyAt(TgStudy *study, double eps);

typedef struct {
  char text[512];
} TgKey;

/* All that the result depends on, apart from how much of it is wanted. Stores are searched by this text, so
 * it must never change. What is zero is left out, so a new option keeps the older keys. `like` is NULL, or
 * a row of the table "cases" with the walls and the dp or flux to go by. */
TgStatus TgStudyKey(const TgStudy *study, const TgResult *like, TgKey *key);

/* The same for the walls and the drive alone, perhaps with their units. */
TgKey TgStudyChannelKey(const TgStudy *study, bool with_units);

/* The table "forecast", for solves on that many ranks. Its notes say why a solve does not fit. */
TgStatus TgStudyForecast(TgStudy *study, int ranks, TgResult **result);

/* What TgStudySolve checks before any long work. As collective. */
TgStatus TgStudyCheckSolve(TgStudy *study, TgGoal goal);

/* Returns status. If it refuses a profile's mesh as too large, or the mesh fell short of the digits, adds to
 * the message what would cure that. TgStudySolve does so itself, unless the study is narrowed. */
TgStatus TgStudyAdvise(TgStudy *study, int ranks, TgStatus status);

/* The numbers of a solve that do not depend on units or on the tolerance, for the store: its summary, with
 * the parts "errors" and "models". Collective. */
TgStatus TgSolutionNumbers(const TgSolution *solution, TgResult **numbers);

/* False if a solve would refuse the study's drive once it had those numbers, which serve other drives too. */
bool TgNumbersServe(const TgStudy *study, const TgResult *numbers);

/* From those, as the parts of *tables: "errors", "solves", "quantities", "verdict", "notes" and, with a
 * viscosity, "si". They have the study's orders, which the numbers must hold. */
TgStatus TgStudyCaseTables(TgStudy *study, const TgResult *numbers, TgResult **tables);

/* Fits the rows of slopes.csv to a sweep's errors, and those of tightness.csv to a family member's. */
TgResult *TgSlopesOf(const TgResult *errors);
TgResult *TgTightnessOf(const TgResult *errors, const char *parameter, double value);

/* ---- A solution's files. All are collective. ---- */

/* probes.csv. */
TgStatus TgSolutionProbes(const TgSolution *solution, size_t count, const double *x, const double *s,
                          TgResult **result);

/* contours.csv, between two x. With the solution's "eddies" it has psi too, and rows enough for those. */
TgStatus TgSolutionContours(const TgSolution *solution, double left, double right, const TgResult *eddies,
                            TgResult **result);

/* fields.vtu, which the first rank writes. */
TgStatus TgSolutionWriteVtu(const TgSolution *solution, const char *folder);

/* ---- Other commands ---- */

/* TgStudyWriteMesh in two steps, so that a mesh can be refused before its folder is touched. */
TgStatus TgStudyMakeMesh(TgStudy *study);

/* Refuses what TgWriteExactSeries would. */
TgStatus TgCheckExactSeries(const char *cas, int max_order);

/* ---- The process of a program ---- */

/* One process alone makes no call to MPI, so it need not have started it. */
typedef struct {
  MPI_Comm comm; /* MPI_COMM_NULL without MPI */
  int rank, count;
} TgRanks;

/* Starts MPI under a launcher. */
TgRanks TgStartRanks(void);
void TgStopRanks(void);

/* Refuses copies that were launched and are not connected, since each would do all the work. */
TgStatus TgCheckLaunch(TgRanks ranks);

/* These three are collective. Every rank gets the status and the message of the lowest that failed; the
 * result of the operation, in place; and the least bytes that any may count on. */
TgStatus TgRanksAgree(TgRanks ranks, TgStatus status);
void TgRanksCombine(TgRanks ranks, void *values, int count, MPI_Datatype type, MPI_Op operation);
double TgRanksMemory(TgRanks ranks);

/* Collective: starts MPI, and PETSc with the options that are its own, and refuses those that the solver
 * rejects or never reads. Adds the solver's options that are in force to the object. */
TgStatus TgStartPetsc(const TgOptions *options, json_t *solver_options, TgRanks *ranks);

/* Returns status, unless that is TG_OK and PETSc cannot finish. */
TgStatus TgStopPetsc(TgStatus status);

/* Of thingap and its libraries. The caller releases the object. */
json_t *TgVersions(void);

/* The version, and a digest of the sources that compute a result. */
const char *TgBuildName(void);

#endif
