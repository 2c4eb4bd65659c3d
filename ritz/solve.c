/* A change of psi that keeps the wall speeds and the flux is orthogonal, in the misfit, to any change of the
 * stress. So the two are found one after the other. Where dp is given, the flux is what brings the stress to
 * that dp. */
#include "ritz/state.h"

#include "base/status.h"
#include "ritz/arrow.h"
#include "ritz/system.h"

#include <math.h>
#include <stdlib.h>

/* A step on the true misfit removes the round-off of the one before. They go on while they gain this factor,
 * until the next would be below this share of the target. */
static const double LEAST_GAIN = 0.5, NEGLIGIBLE = 0.05;
enum { MOST_STEPS = 12 };

static size_t Number(TgRitz *ritz, TgSide side)
{
  size_t count = 0;
  for (int i = 0; i < ritz->panel_count; i++) {
    TgRitzPanel *const panel = &ritz->panels[i];
    panel->degree = TgHigherNodeDegree(ritz, i);
    panel->first[side] = count;
    count += (size_t)TgFieldCount(side, panel->degree) * (size_t)ritz->shape_count;
  }
  return count;
}

/* The relative round-off of a first step. The normal equations lose the fourth power of a panel's height over
 * its width. */
static double FirstRoundOff(const TgRitz *ritz)
{
  double stiffness = 1;
  for (int i = 0; i < ritz->panel_count; i++) {
    const TgRitzPanel *const panel = &ritz->panels[i];
    stiffness = fmax(stiffness, ritz->problem.eps * panel->cuts->h[0][0] / (panel->right - panel->left));
  }
  return fmin(LEAST_GAIN, 1e-14 + 1e-15 * pow(stiffness, 4));
}

static void AddMultiple(size_t count, double factor, const double *from, double *to)
{
  for (size_t i = 0; i < count; i++) to[i] += factor * from[i];
}

/* work has room for two sets of unknowns. */
static void Minimise(TgRitz *ritz, const TgSystem *system, size_t count, double target, double *work)
{
  double *const unknowns = ritz->unknowns[system->side], *const step = work, *const per_flux = work + count;
  const bool finds_flux = system->side == TG_STRESS_SIDE && ritz->problem.channel->drive.kind == TG_DRIVE_DP;
  if (finds_flux) TgSystemStep(system, TgUnitFluxMisfit, per_flux);
  double before = 0;
  for (int k = 0; k < MOST_STEPS; k++) {
    const double removed = TgSystemStep(system, TgCorrectionMisfit, step);
    AddMultiple(count, 1, step, unknowns);
    if (finds_flux) {
      const double flux =
          (ritz->dp_given - TgCorrectionDrop(ritz, unknowns)) / TgCorrectionDrop(ritz, per_flux);
      AddMultiple(count, flux, per_flux, unknowns);
      ritz->flux += flux;
    }
    const double ratio = k ? removed / before : FirstRoundOff(ritz);
    if (!(ratio <= LEAST_GAIN) || ratio * fmax(removed, k ? 0 : 1) <= NEGLIGIBLE * target) break;
    before = removed;
  }
}

static TgStatus SolveSide(TgRitz *ritz, TgSide side, size_t count, double target)
{
  TgSystem system;
  TgStatus status = TgSystemCreate(ritz, side, &system);
  double *const work = malloc((2 * count + 1) * sizeof *work);
  if (!status && !work) status = TgOutOfMemory();
  if (!status) Minimise(ritz, &system, count, target, work);
  free(work);
  TgSystemDestroy(&system);
  return status;
}

TgStatus TgRitzSolve(TgRitz *ritz, double target)
{
  size_t counts[TG_SIDES];
  for (TgSide side = 0; side < TG_SIDES; side++) {
    counts[side] = Number(ritz, side);
    free(ritz->unknowns[side]);
    ritz->unknowns[side] = calloc(counts[side] + 1, sizeof(double));
    if (!ritz->unknowns[side]) return TgOutOfMemory();
  }
  ritz->flux = ritz->flux_given;
  TgBlasUseOneThread();
  TgStatus status = TG_OK;
  for (TgSide side = 0; side < TG_SIDES && !status; side++)
    status = SolveSide(ritz, side, counts[side], target);
  TgBlasRestoreThreads();
  if (status) return status;
  TgCorrectionAssess(ritz);
  if (isfinite(ritz->eta)) return TG_OK;
  return TgFail(TG_FAILED, "eps = %g: the Ritz solve's misfit is outside the range of doubles",
                ritz->problem.eps);
}
