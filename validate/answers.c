#include "validate/answers.h"

#include <math.h>
#include <stdio.h>

#include "base/legendre.h"

/* How far, as a share of the gap's range, a journal's widest and narrowest gap may lie from its extremes. A
 * round bearing is then turned by 0.4 degrees at most. */
static const double JOURNAL_SLACK = 1e-5;

void TgNameModel(TgNamedRow *row, int order)
{
  char name[TG_LONGEST_NAME + 1];
  (void)snprintf(name, sizeof name, "order%d", order);
  TgNameText(row, "model", order > 0 ? name : order == 0 ? "reynolds" : "stokes");
}

/* The mean flux in the laboratory. Beside a rigid shaped wall that slides, that is the frame of the given
 * speeds. Walls that move alike are those of a travelling wave, seen from the wave, and it is their frame. */
static double LaboratoryFlux(const TgChannel *channel, double Q)
{
  const TgSpeeds V = channel->drive.speeds;
  const double frame_speed = channel->stated.frame_speed - (V.bottom == V.top ? V.bottom : 0);
  return frame_speed != 0 ? Q + frame_speed * TgFluidShapeOf(channel).area : NAN;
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

void TgNameQuantities(TgNamedRow *row, const TgChannel *channel, const TgQuantities *q)
{
  const Journal journal = MeasureJournal(channel, q);
  TgNameNumber(row, "Q", q->Q);
  TgNameNumber(row, "dp", q->dp);
  TgNameNumber(row, "shear_bottom", q->shear_bottom);
  TgNameNumber(row, "drag", q->drag);
  TgNameNumber(row, "load", q->load);
  TgNameNumber(row, "load_positive", q->load_positive);
  TgNameNumber(row, "p_min", q->p_min);
  TgNameNumber(row, "p_max", q->p_max);
  TgNameNumber(row, "conductance", q->conductance);
  TgNameNumber(row, "aperture", q->aperture);
  TgNameNumber(row, "Q_lab", LaboratoryFlux(channel, q->Q));
  TgNameNumber(row, "journal_load", journal.load);
  TgNameNumber(row, "attitude_deg", journal.degrees);
  TgNameNumber(row, "journal_load_positive", journal.positive_load);
  TgNameNumber(row, "attitude_positive_deg", journal.positive_degrees);
  TgNameNumber(row, "drag_top", q->drag_top);
  TgNameNumber(row, "p_size", q->p_size);
}

static void NameJudgedErrors(TgNamedRow *row, TgRelativeErrors errors)
{
  TgNameNumber(row, "rel_Q", errors.Q);
  TgNameNumber(row, "rel_dp", errors.dp);
  TgNameNumber(row, "rel_load", errors.load);
  TgNameNumber(row, "rel_drag", errors.drag);
  TgNameNumber(row, "rel_p", errors.p);
}

void TgNameRelativeErrors(TgNamedRow *row, TgRelativeErrors errors)
{
  NameJudgedErrors(row, errors);
  TgNameNumber(row, "rel_drag_top", errors.drag_top);
}

void TgNameSiQuantities(TgNamedRow *row, const TgChannel *channel, TgScales scales, double eps,
                        const TgQuantities *q)
{
  const Journal journal = MeasureJournal(channel, q);
  const double pascals = TgUnitInSi(scales, eps, TG_UNIT_PRESSURE),
               load = TgUnitInSi(scales, eps, TG_UNIT_LOAD);
  TgNameNumber(row, "period_m", TgUnitInSi(scales, eps, TG_UNIT_X));
  TgNameNumber(row, "gap_m", TgCurveMaximum(channel->gap).value * TgUnitInSi(scales, eps, TG_UNIT_Y));
  TgNameNumber(row, "flux_m2_per_s", q->Q * TgUnitInSi(scales, eps, TG_UNIT_FLUX));
  TgNameNumber(row, "pressure_rms_Pa", q->p_rms * pascals);
  TgNameNumber(row, "pressure_min_Pa", (q->p_start + q->p_min) * pascals);
  TgNameNumber(row, "pressure_max_Pa", (q->p_start + q->p_max) * pascals);
  TgNameNumber(row, "shear_Pa", q->shear_bottom * TgUnitInSi(scales, eps, TG_UNIT_SHEAR));
  TgNameNumber(row, "drag_N_per_m", q->drag * TgUnitInSi(scales, eps, TG_UNIT_DRAG));
  TgNameNumber(row, "load_N_per_m", q->load * load);
  TgNameNumber(row, "load_positive_N_per_m", q->load_positive * load);
  TgNameNumber(row, "dp_Pa", q->dp * pascals);
  TgNameNumber(row, "aperture_m", q->aperture * TgUnitInSi(scales, eps, TG_UNIT_Y));
  TgNameNumber(row, "conductance_m2_per_Pa_s", q->conductance * TgUnitInSi(scales, eps, TG_UNIT_CONDUCTANCE));
  TgNameNumber(row, "p_min_Pa", q->p_min * pascals);
  TgNameNumber(row, "p_max_Pa", q->p_max * pascals);
  TgNameNumber(row, "flux_lab_m2_per_s",
               LaboratoryFlux(channel, q->Q) * TgUnitInSi(scales, eps, TG_UNIT_FLUX));
  TgNameNumber(row, "journal_load_N_per_m", journal.load * load);
  TgNameNumber(row, "attitude_deg", journal.degrees);
  TgNameNumber(row, "journal_load_positive_N_per_m", journal.positive_load * load);
  TgNameNumber(row, "attitude_positive_deg", journal.positive_degrees);
  TgNameNumber(row, "drag_top_N_per_m", q->drag_top * TgUnitInSi(scales, eps, TG_UNIT_DRAG));
  TgNameNumber(row, "p_size_Pa", q->p_size * pascals);
}

void TgNameVerdict(TgNamedRow *row, const TgVerdict *known)
{
  const TgVerdict verdict =
      known ? *known : (TgVerdict){NAN, TgUnknownModel(0).relative, NAN, TG_UNDECIDED, -1, NAN, -1};
  TgNameNumber(row, "tolerance", verdict.tolerance);
  NameJudgedErrors(row, verdict.reynolds);
  TgNameNumber(row, "worst", verdict.worst);
  TgNameInteger(row, "reynolds_ok",
                verdict.judgement == TG_UNDECIDED ? (double)NAN : verdict.judgement == TG_MEETS);
  TgNameInteger(row, "lowest_order", verdict.lowest_order < 0 ? (double)NAN : verdict.lowest_order);
  TgNameNumber(row, "lowest_worst", verdict.lowest_worst);
  TgNameInteger(row, "highest_order", verdict.highest_order < 0 ? (double)NAN : verdict.highest_order);
}
