/* What the files of study/ share. */
#ifndef TG_STUDY_PRIVATE_H
#define TG_STUDY_PRIVATE_H

#include "study/problem.h"
#include "study/study.h"
#include "text/file.h"
#include "text/status.h"
#include "validate/flow/verdict.h"
#include "validate/solve/solution.h"

/* The walls never depend on eps, and the drive does only if it is in SI. */
typedef enum { TG_NEEDS_WALLS = 1, TG_NEEDS_DRIVE, TG_NEEDS_EPS } TgNeed;

typedef struct TgSeriesCache TgSeriesCache;

struct TgStudy {
  TgProblem problem;
  bool is_of_program; /* its options have one use for good */
  TgUse read_for;     /* these two are 0 unless the problem is up to date */
  TgNeed read_need;
  size_t read_warnings; /* how many of the warnings the reading gave */
  double only_eps;      /* or 0 */
  TgSeriesCache *cache;
  MPI_Comm comm;
  TgMesh *mesh; /* or NULL */

  /* During a call. */
  bool is_busy;
  TgList eps;
  TgSeries *series; /* the cache's; NULL where the use has no flow, or the walls are no channel's */
  bool has_room;    /* its solve has been forecast since the problem was read */
};

/* A call takes this many points at most: their results fill some gigabytes. */
enum { TG_MOST_VALUES = 50000000 };
TgStatus TgCheckCount(size_t count, size_t most);

/* Reads the problem for one call. If that succeeds, TgStudyEnd ends the call, and returns its status. */
TgStatus TgStudyBegin(TgStudy *study, TgUse use, TgNeed need);
TgStatus TgStudyEnd(TgStudy *study, TgStatus status);

/* TgStudyBegin for a call that is collective if the study has a communicator. */
TgStatus TgStudyBeginTogether(TgStudy *study, TgUse use, TgNeed need);
int TgStudyRanks(const TgStudy *study);

/* The study's communicator, or else this process alone. */
TgStatus TgStudyStartMpi(const TgStudy *study, MPI_Comm *comm);

/* Takes over the shape's curve and arrays, also after a failure. */
TgStatus TgStudySetShape(TgStudy *study, TgGivenShape shape);

/* ---- The tables of TgStudyTable. Each fills an empty result, during a call. ---- */

typedef TgStatus TgTabulator(TgStudy *study, TgResult *result);

/* study/wall_tables.c */
TgTabulator TgTabulateGeometry, TgTabulateRadii, TgTabulateStations, TgTabulateGap, TgTabulateCases;
/* The formula of the gap or of the lower wall; for a map, its size and digest. */
const char *TgWallName(const TgProblem *problem, bool is_gap);
/* study/fit_tables.c */
TgTabulator TgTabulateFit, TgTabulateCutoff, TgTabulateProfiles;
/* As TgStudyAdvise, during a call. */
TgStatus TgAdviseOnFit(const TgStudy *study, int ranks, TgStatus status);
/* study/paper_tables.c */
TgTabulator TgTabulateConstants;

/* ---- The rows that several tables have: study/answers.c ---- */

/* In kg/m3, for the Reynolds number of a film whose density is not given. */
#define TG_WATER_DENSITY 1000.0

/* What a flow's numbers are told for. */
typedef struct {
  TgSeries *series;
  double eps;
  TgScales scales;
  double tolerance;
  /* These two are of TgWeighCauses. */
  TgCavitation cavitation;
  TgCauses causes;
} TgSetting;

/* Of the i-th eps, during a call. */
TgSetting TgSettingAt(const TgStudy *study, int i);

/* The ambient less the cavitation pressure, without dimensions. */
double TgCavitationMargin(TgScales scales, double eps);

/* Completes a setting for the rows below; in SI, that checks for cavitation. The comparison may be empty. */
TgStatus TgWeighCauses(TgSetting *setting, const TgComparison *comparison);

/* Each appends to the last row. */
void TgPutBounds(TgResult *result, TgBounds bounds);
void TgPutQuantities(TgResult *result, const TgChannel *channel, const TgQuantities *quantities);
void TgPutTotals(TgResult *result, double width); /* what the film's width makes of a row of si.csv */
void TgPutModelName(TgResult *result, int order);
void TgPutInterval(TgResult *result, const char *name, const TgInterval *interval); /* NULL is empty */
void TgPutErrorIntervals(TgResult *result, const TgErrorIntervals *intervals);

/* Each appends the rows of the file of its name. For a comparison with no models, what `stokes` leaves open
 * is empty. stokes may be NULL for Reynolds' row alone, and so may the guarantee. */
void TgAddQuantities(TgResult *result, TgSetting setting, const TgComparison *comparison,
                     const TgFlowModel *stokes);
TgStatus TgAddSi(TgResult *result, TgSetting setting, const TgComparison *comparison,
                 const TgFlowModel *stokes);
void TgAddVerdict(TgResult *result, TgSetting setting, const TgComparison *comparison, double fe_error,
                  const TgGuarantee *guarantee);

/* Says so if the paper's bounds do not exist for the channel. */
void TgNoteMissingBounds(TgResult *result, const TgChannel *channel);

/* A comparison as the part "models" of a solve's numbers, and the way back. */
void TgStoreComparison(TgResult *numbers, const TgComparison *comparison);
void TgLoadComparison(const TgResult *numbers, const TgOrders *orders, TgComparison *comparison);

/* Whether the series was asked for to that order. */
bool TgHasOrder(const TgOrders *orders, double order);

/* ---- Samples: study/samples.c ---- */

/* x,s,y and u,v,omega,p. */
void TgPutPlace(TgResult *result, const TgChannel *channel, double x, double s);
void TgPutFields(TgResult *result, TgFields fields);

/* The tables "walls", "eddies" and "separations". Both are collective. */
TgStatus TgTabulateWalls(const TgSolution *solution, TgResult *result);
TgStatus TgTabulatePattern(const TgSolution *solution, TgResult *eddies, TgResult *separations);

/* ---- fields.vtu: study/vtu.c ---- */

typedef struct {
  size_t nodes, cells, cell_nodes;
  uint8_t cell_type;        /* VTK's number */
  const void *connectivity; /* int32_t [cell][cell_nodes] */
  const char *first_shown;  /* the field that ParaView opens with */
  /* Adds a row for each of these nodes, with its place as x, y and perhaps z, and with the fields. */
  TgStatus (*sample)(const TgSolution *solution, const void *context, size_t first, size_t count,
                     TgResult *samples);
  const void *context;
} TgVtuGrid;

/* Collective. The columns u, v and any w also make the vector "velocity". */
TgStatus TgWriteVtu(const TgSolution *solution, const TgVtuGrid *grid, const char *folder);

#endif
