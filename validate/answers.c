#include "validate/answers.h"

#include <math.h>

#include "base/legendre.h"
#include "expansion/series.h"

/* How far, as a share of the gap's range, a journal's widest and narrowest gap may lie from its extremes. A
 * round bearing is then turned by 0.4 degrees at most. */
static const double JOURNAL_SLACK = 1e-5;

static void Add(TgNamedValues *values, const char *name, double value)
{
  values->items[values->count].name = name;
  values->items[values->count++].value = value;
}

TgFlowModel TgUnknownModel(int order)
{
  return (TgFlowModel){order,
                       {NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN},
                       {NAN, NAN, NAN, NAN, NAN}};
}

static double Area(const TgGap *gap)
{
  double points[TG_PANEL_NODES], weights[TG_PANEL_NODES], area = 0;
  TgGaussRule(TG_PANEL_NODES, points, weights);
  const double *breaks;
  const int spans = TgCurveSpans(gap, &breaks);
  for (int span = 0; span < spans; span++)
    for (int node = 0; node < TG_PANEL_NODES; node++) {
      double width = breaks[span + 1] - breaks[span], h;
      TgCurveTaylor(gap, breaks[span] + width * points[node], 1, &h);
      area += width * weights[node] * h;
    }
  return area;
}

/* Walls that move alike are those of a travelling wave, seen from the wave. This is the mean flux seen from
 * them. */
static double LaboratoryFlux(const TgChannel *channel, double Q)
{
  const TgSpeeds V = channel->drive.speeds;
  return V.bottom == V.top && V.bottom != 0 ? Q - V.bottom * Area(channel->gap) : NAN;
}

static bool CanBeJournal(const TgChannel *channel)
{
  const double widest = TgCurveMaximum(channel->gap).value, narrowest = TgCurveMinimum(channel->gap).value;
  double start, middle;
  TgCurveTaylor(channel->gap, 0, 1, &start);
  TgCurveTaylor(channel->gap, 0.5, 1, &middle);
  return TgChannelIsPapers(channel) &&
         fmax(widest - start, middle - narrowest) < JOURNAL_SLACK * (widest - narrowest);
}

/* The resultant on a journal, and its angle from the line of centres; of the whole film, and of half. */
typedef struct {
  double load, degrees, positive_load, positive_degrees;
} Journal;

static Journal MeasureJournal(const TgChannel *channel, const TgQuantities *q)
{
  if (!CanBeJournal(channel) || (q->load_cos == 0 && q->load_sin == 0)) return (Journal){NAN, NAN, NAN, NAN};
  return (Journal){hypot(q->load_cos, q->load_sin), 180 / TG_PI * atan2(q->load_sin, -q->load_cos),
                   hypot(q->load_positive_cos, q->load_positive_sin),
                   180 / TG_PI * atan2(q->load_positive_sin, -q->load_positive_cos)};
}

TgNamedValues TgNameQuantities(const TgChannel *channel, const TgQuantities *q)
{
  const Journal journal = MeasureJournal(channel, q);
  TgNamedValues values = {0};
  Add(&values, "Q", q->Q);
  Add(&values, "dp", q->dp);
  Add(&values, "shear_bottom", q->shear_bottom);
  Add(&values, "drag", q->drag);
  Add(&values, "load", q->load);
  Add(&values, "load_positive", q->load_positive);
  Add(&values, "p_min", q->p_min);
  Add(&values, "p_max", q->p_max);
  Add(&values, "conductance", q->conductance);
  Add(&values, "aperture", q->aperture);
  Add(&values, "Q_lab", LaboratoryFlux(channel, q->Q));
  Add(&values, "journal_load", journal.load);
  Add(&values, "attitude_deg", journal.degrees);
  Add(&values, "journal_load_positive", journal.positive_load);
  Add(&values, "attitude_positive_deg", journal.positive_degrees);
  return values;
}

static void AddRelativeErrors(TgNamedValues *values, TgRelativeErrors errors)
{
  Add(values, "rel_Q", errors.Q);
  Add(values, "rel_dp", errors.dp);
  Add(values, "rel_load", errors.load);
  Add(values, "rel_drag", errors.drag);
  Add(values, "rel_p", errors.p);
}

TgNamedValues TgNameRelativeErrors(TgRelativeErrors errors)
{
  TgNamedValues values = {0};
  AddRelativeErrors(&values, errors);
  return values;
}

TgNamedValues TgNameSiQuantities(const TgChannel *channel, TgScales scales, double eps, const TgQuantities *q,
                                 double p_norm)
{
  const Journal journal = MeasureJournal(channel, q);
  const double pascals = TgUnitInSi(scales, eps, TG_UNIT_PRESSURE),
               load = TgUnitInSi(scales, eps, TG_UNIT_LOAD);
  TgNamedValues values = {0};
  Add(&values, "period_m", TgUnitInSi(scales, eps, TG_UNIT_X));
  Add(&values, "gap_m", TgCurveMaximum(channel->gap).value * TgUnitInSi(scales, eps, TG_UNIT_Y));
  Add(&values, "flux_m2_per_s", q->Q * TgUnitInSi(scales, eps, TG_UNIT_FLUX));
  Add(&values, "pressure_rms_Pa", p_norm / sqrt(Area(channel->gap)) * pascals);
  Add(&values, "pressure_min_Pa", (q->p_start + q->p_min) * pascals);
  Add(&values, "pressure_max_Pa", (q->p_start + q->p_max) * pascals);
  Add(&values, "shear_Pa", q->shear_bottom * TgUnitInSi(scales, eps, TG_UNIT_SHEAR));
  Add(&values, "drag_N_per_m", q->drag * TgUnitInSi(scales, eps, TG_UNIT_DRAG));
  Add(&values, "load_N_per_m", q->load * load);
  Add(&values, "load_positive_N_per_m", q->load_positive * load);
  Add(&values, "dp_Pa", q->dp * pascals);
  Add(&values, "aperture_m", q->aperture * TgUnitInSi(scales, eps, TG_UNIT_Y));
  Add(&values, "conductance_m2_per_Pa_s", q->conductance * TgUnitInSi(scales, eps, TG_UNIT_CONDUCTANCE));
  Add(&values, "p_min_Pa", q->p_min * pascals);
  Add(&values, "p_max_Pa", q->p_max * pascals);
  Add(&values, "flux_lab_m2_per_s", LaboratoryFlux(channel, q->Q) * TgUnitInSi(scales, eps, TG_UNIT_FLUX));
  Add(&values, "journal_load_N_per_m", journal.load * load);
  Add(&values, "attitude_deg", journal.degrees);
  Add(&values, "journal_load_positive_N_per_m", journal.positive_load * load);
  Add(&values, "attitude_positive_deg", journal.positive_degrees);
  return values;
}

TgNamedValues TgNameVerdict(const TgVerdict *known)
{
  const TgVerdict verdict =
      known ? *known : (TgVerdict){NAN, TgUnknownModel(0).relative, NAN, TG_UNDECIDED, -1, NAN, -1};
  TgNamedValues values = {0};
  Add(&values, "tolerance", verdict.tolerance);
  AddRelativeErrors(&values, verdict.reynolds);
  Add(&values, "worst", verdict.worst);
  Add(&values, "reynolds_ok",
      verdict.judgement == TG_UNDECIDED ? (double)NAN : verdict.judgement == TG_MEETS);
  Add(&values, "lowest_order", verdict.lowest_order < 0 ? (double)NAN : verdict.lowest_order);
  Add(&values, "lowest_worst", verdict.lowest_worst);
  Add(&values, "highest_order", verdict.highest_order < 0 ? (double)NAN : verdict.highest_order);
  return values;
}

TgStatus TgReynoldsPressureNorm(TgSeries *series, double *p_norm)
{
  const TgTerms *terms;
  const TgStatus status = TgSeriesTerms(series, 0, &terms);
  if (!status) *p_norm = terms->term[0].norms[TG_PRESSURE];
  return status;
}
