/* The options that commands share, and what they become. Nothing here is collective, or needs MPI. */
#ifndef TG_APP_CLI_PROBLEM_H
#define TG_APP_CLI_PROBLEM_H

#include "app/cli/options.h"
#include "geometry/channel.h"
#include "geometry/profile/profile.h"
#include "text/list.h"

extern const TgOption tg_gap_options[];        /* -a, -gap, -set, and those of a profile */
extern const TgOption tg_speed_options[];      /* -v0, -v1 */
extern const TgOption tg_eps_list_options[];   /* -eps LIST */
extern const TgOption tg_one_eps_options[];    /* -eps EPS */
extern const TgOption tg_order_options[];      /* -orders */
extern const TgOption tg_resolution_options[]; /* -across, -along */
extern const TgOption tg_accuracy_options[];   /* -method, -digits */
extern const TgOption tg_mesh_options[];       /* -mesh */

/* What belongs to a group that the command does not take is zero. */
typedef struct {
  TgChannel channel;
  TgSeries *series;
  TgList eps;
  TgOrders orders;
  TgSettings settings; /* its orders point into this struct, so do not copy it; mesh_file is -mesh */
  TgProfile *profile;  /* what the gap was fitted to, or NULL */
  double viscosity;    /* in Pa s; 0 unless results in SI are wanted */
} TgProblem;

/* Reads and checks all of the groups above that the command takes. Clear the problem even after a failure. */
TgStatus TgProblemRead(const TgOptions *options, TgProblem *problem);
void TgProblemClear(TgProblem *problem);

/* The same for one member of a family: `varied` is a parameter of -gap or, without that, the a of -a. */
TgStatus TgProblemReadMember(const TgOptions *options, const TgParameter *varied, TgProblem *problem);

/* Copies each default that the options neither give nor conflict with. */
TgStatus TgInheritOptions(TgOptions *options, const TgOptions *defaults);

#endif
