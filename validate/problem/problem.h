/* The options that commands share, and what they become. Nothing here is collective, or needs MPI. */
#ifndef TG_VALIDATE_PROBLEM_PROBLEM_H
#define TG_VALIDATE_PROBLEM_PROBLEM_H

#include "geometry/channel.h"
#include "geometry/profile/measured.h"
#include "text/list.h"
#include "text/units.h"
#include "validate/problem/options.h"
#include "validate/solve/route.h"

extern const TgOption tg_gap_options[];        /* the walls and their lengths */
extern const TgOption tg_speed_options[];      /* what drives the flow, and -viscosity */
extern const TgOption tg_eps_list_options[];   /* -eps LIST */
extern const TgOption tg_one_eps_options[];    /* -eps EPS */
extern const TgOption tg_order_options[];      /* -orders, -tolerance */
extern const TgOption tg_resolution_options[]; /* -across, -along */
extern const TgOption tg_accuracy_options[];   /* -method, -digits */
extern const TgOption tg_max_order_options[];  /* -max_order */
extern const TgOption tg_mesh_options[];       /* -mesh */

enum { TG_MAX_CAUTIONS = 8 };

/* What belongs to a group that the command does not take is zero. */
typedef struct {
  TgChannel channel;
  TgSeries *series;
  TgList eps;
  TgOrders orders;
  TgSolveSettings settings; /* its orders point into this struct, so do not copy it; mesh_file is -mesh */
  TgMeasured *measured;     /* what the walls were fitted to, or NULL */
  TgScales scales;
  double own_eps;                        /* that of the walls' lengths; 0 if they have none */
  double tolerance;                      /* relative */
  json_t *labels;                        /* the values of -set, and the options' labels */
  const char *cautions[TG_MAX_CAUTIONS]; /* what the user should be warned of; NULL after the last */
  bool is_member;                        /* it stands for a family, whose other members have other channels */
} TgProblem;

/* Reads and checks all of the groups above that the command takes. Clear the problem even after a failure. */
TgStatus TgProblemRead(const TgOptions *options, TgProblem *problem);
void TgProblemClear(TgProblem *problem);

/* The same for a problem that is zero, or was read with the same options of the walls and the drive. It keeps
 * its walls and, where it can, its series. */
TgStatus TgProblemReadAgain(const TgOptions *options, TgProblem *problem);

/* The same with no series, for a command that needs no flow. */
TgStatus TgProblemReadWalls(const TgOptions *options, TgProblem *problem);

/* The last term of the series that is wanted, and that the walls have. */
TgStatus TgReadMaxOrder(const TgOptions *options, TgProblem *problem, int *max_order);

/* The text must outlive the problem. It is kept once. */
static inline void TgProblemCaution(TgProblem *problem, const char *text)
{
  int i = 0;
  while (i < TG_MAX_CAUTIONS - 1 && problem->cautions[i] && problem->cautions[i] != text) i++;
  if (i < TG_MAX_CAUTIONS - 1) problem->cautions[i] = text;
}

/* Copies each default that the options neither give nor conflict with. */
TgStatus TgInheritOptions(TgOptions *options, const TgOptions *defaults);

#endif
