#include "validate/api/solved_tables.h"

#include <math.h>
#include <stdio.h>

#include "base/status.h"
#include "validate/answers.h"
#include "validate/api/result.h"
#include "validate/columns.h"

TgStatus TgTabulateErrors(const TgSolvedCase *solved, TgResult **result)
{
  TgNamedRow row = {0};
  TgNameCaseRow(&row, 0, TG_METHOD_AUTO, &(TgCaseRow){0});
  TgStatus status = *result ? TG_OK : TgResultBegin(result, &row);
  for (int i = 0; i < solved->row_count && !status; i++) {
    TgNameCaseRow(&row, solved->eps, solved->summary->method, &solved->rows[i]);
    status = TgResultAppend(result, &row);
  }
  return status;
}

/* Where no comparison is stored, what the summary tells. */
static TgFlowModel StokesModel(const TgSolvedCase *solved)
{
  if (solved->comparison->count) return solved->comparison->models[0];
  TgFlowModel stokes = TgUnknownModel(TG_STOKES_MODEL);
  stokes.quantities.Q = solved->summary->Q;
  stokes.quantities.shear_bottom = solved->summary->shear_bottom;
  stokes.quantities.p_rms = solved->summary->p_norm / sqrt(TgFluidShapeOf(solved->channel).area);
  if (TgChannelHasFlatBottom(solved->channel)) stokes.quantities.drag = solved->summary->shear_bottom;
  return stokes;
}

static TgStatus AddModel(const TgSolvedCase *solved, TgFlowModel model, TgResult **result)
{
  TgNamedRow row = {0};
  TgNameNumber(&row, "eps", solved->eps);
  TgNameModel(&row, model.order);
  TgNameQuantities(&row, solved->channel, &model.quantities);
  TgNameRelativeErrors(&row, model.relative);
  return TgResultAppend(result, &row);
}

TgStatus TgTabulateQuantities(const TgSolvedCase *solved, TgResult **result)
{
  TgStatus status = AddModel(solved, StokesModel(solved), result);
  if (!status && !solved->comparison->count) status = AddModel(solved, TgUnknownModel(0), result);
  for (int i = 1; i < solved->comparison->count && !status; i++)
    status = AddModel(solved, solved->comparison->models[i], result);
  return status;
}

TgStatus TgTabulateVerdict(const TgSolvedCase *solved, TgResult **result)
{
  TgNamedRow row = {0};
  TgVerdict verdict;
  if (solved->comparison->count)
    verdict = TgJudge(solved->comparison, solved->channel, solved->summary->fe_error, solved->tolerance);
  TgNameNumber(&row, "eps", solved->eps);
  TgNameVerdict(&row, solved->comparison->count ? &verdict : NULL);
  if (solved->guarantee) TgNameGuarantee(&row, solved->guarantee);
  TgNameFlag(&row, "filtered", solved->channel->stated.is_filtered);
  return TgResultAppend(result, &row);
}

static TgStatus AddSiModel(const TgSolvedCase *solved, TgFlowModel model, TgResult **result)
{
  TgNamedRow row = {0};
  TgNameNumber(&row, "eps", solved->eps);
  TgNameModel(&row, model.order);
  TgNameSiQuantities(&row, solved->channel, solved->scales, solved->eps, &model.quantities);
  return TgResultAppend(result, &row);
}

TgStatus TgTabulateSi(const TgSolvedCase *solved, TgResult **result)
{
  if (solved->scales.viscosity == 0)
    return TgFail(TG_BAD_INPUT, "results in SI need -viscosity, and walls with lengths");
  TgFlowModel reynolds = TgUnknownModel(0);
  TgStatus status = TgSeriesQuantities(solved->series, solved->eps, 0, &reynolds.quantities);
  if (!status) status = AddSiModel(solved, reynolds, result);
  if (status || !solved->summary) return status;
  return AddSiModel(solved, StokesModel(solved), result);
}

TgStatus TgTabulateValues(const TgSolvedCase *solved, TgResult *result)
{
  const TgStatus status = TgTabulateQuantities(solved, TgResultPlace(result, "quantities"));
  return status || solved->scales.viscosity == 0 ? status : TgTabulateSi(solved, TgResultPlace(result, "si"));
}

TgStatus TgNoteMissingBounds(const TgChannel *channel, TgResult *result)
{
  const char *const obstacle = TgTheoremObstacle(channel);
  if (!obstacle) return TG_OK;
  char note[TG_MESSAGE_SIZE];
  (void)snprintf(note, sizeof note, "bound, bound_p and bound_sharp are empty: %s.", obstacle);
  return TgResultNote(result, note);
}
