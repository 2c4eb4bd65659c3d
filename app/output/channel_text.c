#include "app/output/channel_text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "app/plots/folder.h"
#include "base/legendre.h"
#include "base/range.h"
#include "geometry/channel.h"

void TgRecordWalls(json_t *record, const TgChannel *channel)
{
  json_object_set_new(record, "gap", TgJsonText(TgCurveFormula(channel->gap)));
  if (!channel->bottom) return;
  json_object_set_new(record, "bottom", TgJsonText(TgCurveFormula(channel->bottom)));
  json_object_set_new(record, "top", TgJsonText(TgCurveFormula(channel->top)));
}

/* ---- What was solved ---- */

/* The numbers that state a case, in SI where it has that. */
enum { EPS, PERIOD, GAP, LOWER, UPPER, FRAME, DP, FLUX, VISCOSITY, AMBIENT, FACTS };

/* Of the cases that have results in SI, or of the others. */
typedef struct {
  bool in_si;
  int count, belts;
  const char *walls; /* NULL if they are of several kinds */
  TgRange facts[FACTS];
} Group;

static const char *WallsInWords(const TgChannel *channel)
{
  static const char *const words[3][3] = {
      {"two flat walls", "a smooth wall over a flat one", "a wall with corners over a flat one"},
      {"a flat wall over a smooth one", "two smooth walls", "a wall with corners over a smooth one"},
      {"a flat wall over one with corners", "a smooth wall over one with corners", "two walls with corners"}};
  const int below = TgChannelHasFlatBottom(channel) ? 0 : TgCurveHasCorners(channel->bottom) ? 2 : 1;
  return words[below][TgCurveIsFlat(channel->top) ? 0 : TgCurveHasCorners(channel->top) ? 2 : 1];
}

static void Include(TgRange *range, double value)
{
  *range = (TgRange){fmin(range->low, value), fmax(range->high, value)};
}

static void AddCase(Group *group, const TgCase *item)
{
  const TgChannel *const channel = &item->channel;
  const TgDrive drive = channel->drive;
  const char *const walls = WallsInWords(channel);
  group->walls = !group->count++ || walls == group->walls ? walls : NULL;
  group->belts += (drive.speeds.bottom != 0 && !TgChannelHasFlatBottom(channel)) ||
                  (drive.speeds.top != 0 && !TgCurveIsFlat(channel->top));
  TgRange *const facts = group->facts;
  const double height = group->in_si ? item->scales.height : 1;
  const TgUnit unit = drive.kind == TG_DRIVE_DP ? TG_UNIT_PRESSURE : TG_UNIT_FLUX;
  if (item->eps > 0) Include(&facts[EPS], item->eps);
  if (item->eps > 0 && group->in_si) Include(&facts[PERIOD], height / item->eps);
  Include(&facts[GAP], height * TgCurveMinimum(channel->gap).value);
  Include(&facts[GAP], height * TgCurveMaximum(channel->gap).value);
  Include(&facts[LOWER], TgChannelGivenSpeeds(channel).bottom);
  Include(&facts[UPPER], TgChannelGivenSpeeds(channel).top);
  Include(&facts[FRAME], channel->stated.frame_speed);
  Include(&facts[drive.kind == TG_DRIVE_DP ? DP : FLUX],
          drive.value * (group->in_si && drive.value != 0 ? TgUnitInSi(item->scales, item->eps, unit) : 1));
  if (group->in_si) Include(&facts[VISCOSITY], item->scales.viscosity);
  if (channel->stated.has_ambient) Include(&facts[AMBIENT], channel->stated.ambient_at);
}

static bool IsZero(TgRange range)
{
  return range.low == 0 && range.high == 0;
}

/* The lead, and then "10 to 18.7 µm"; or nothing, if no case has that fact. */
static void Say(FILE *text, const char *lead, const Group *group, int fact, const char *symbol)
{
  const TgRange range = group->facts[fact];
  if (range.low > range.high) return;
  const TgShownUnit unit =
      group->in_si && symbol ? TgShowSi(symbol, fmax(-range.low, range.high)) : (TgShownUnit){1, ""};
  const TgPhrase low = TgPhraseOf("%.4g", range.low * unit.factor),
                 high = TgPhraseOf("%.4g", range.high * unit.factor);
  fprintf(text, "%s%s", lead, low.text);
  if (strcmp(low.text, high.text) != 0) fprintf(text, " to %s", high.text);
  if (*unit.symbol) fprintf(text, " %s", unit.symbol);
}

static void SaySpeeds(FILE *text, const Group *group)
{
  for (int wall = LOWER; wall <= UPPER; wall++) {
    fputs(wall == LOWER ? " Speeds: lower wall " : ", upper wall ", text);
    if (IsZero(group->facts[wall])) fputs("at rest", text);
    else Say(text, "", group, wall, "m/s");
  }
  if (!IsZero(group->facts[FRAME]))
    fputs("; a shaped wall slides as a rigid body, and the flow is given in its frame", text);
  const TgRange lower = group->facts[LOWER], upper = group->facts[UPPER];
  const bool is_wave = lower.low == upper.high && lower.high == upper.low;
  if (group->belts)
    fputs(is_wave ? "; a travelling wave, seen from the wave"
                  : "; a shaped wall runs along its shape, as a belt",
          text);
  fputs(".", text);
}

static void SayGroup(FILE *text, const Group *group)
{
  fprintf(text, "Walls: %s", group->walls ? group->walls : "of several kinds");
  Say(text, "; gap ", group, GAP, "m");
  Say(text, ", period ", group, PERIOD, "m");
  Say(text, ", eps ", group, EPS, NULL);
  fputs(".", text);
  SaySpeeds(text, group);
  fputs(" Drive: ", text);
  const bool has_dp = group->facts[DP].low <= group->facts[DP].high;
  if (IsZero(group->facts[DP])) fputs("no pressure drop", text);
  else Say(text, "pressure drop ", group, DP, "Pa");
  Say(text, has_dp ? ", or flux " : "flux ", group, FLUX, "m²/s");
  Say(text, "; viscosity ", group, VISCOSITY, "Pa s");
  Say(text, "; ambient pressure at x = ", group, AMBIENT, NULL);
  fputs(".", text);
}

/* Whether h = c + e cos(2 pi x), with a clearance c under 1% of the radius. */
static bool IsRoundJournal(const TgCase *item)
{
  const TgGap *const gap = item->channel.gap;
  const double widest = TgCurveMaximum(gap).value, clearance = (widest + TgCurveMinimum(gap).value) / 2;
  enum { SAMPLES = 7 };
  for (int i = 0; i < SAMPLES; i++) {
    double x = (double)i / SAMPLES, h;
    TgCurveTaylor(gap, x, 1, &h);
    if (fabs(clearance + (widest - clearance) * cos(2 * TG_PI * x) - h) > 1e-3 * (widest - clearance))
      return false;
  }
  return 2 * TG_PI * item->eps * clearance < 0.01;
}

void TgRecordSubject(json_t *record, int count, const TgCase *cases)
{
  Group groups[2] = {{.in_si = true}, {.in_si = false}};
  for (int fact = 0; fact < FACTS; fact++) groups[0].facts[fact] = groups[1].facts[fact] = TgRangeEmpty();
  bool is_journal = true, is_filtered = false, shares_frame = true;
  for (const TgCase *item = cases; item < cases + count; item++) {
    AddCase(&groups[item->scales.viscosity > 0 ? 0 : 1], item);
    is_journal = is_journal && IsRoundJournal(item);
    is_filtered |= item->channel.stated.is_filtered;
    shares_frame &= item->channel.stated.frame_speed == cases->channel.stated.frame_speed;
  }
  char *words = NULL;
  size_t size;
  FILE *const text = open_memstream(&words, &size);
  if (!text) return;
  if (groups[0].count) SayGroup(text, &groups[0]);
  if (groups[0].count && groups[1].count) fputs(" And without dimensions: ", text);
  if (groups[1].count) SayGroup(text, &groups[1]);
  if (!fclose(text)) json_object_set_new(record, "solved", TgJsonText(words));
  free(words);
  if (shares_frame) json_object_set_new(record, "frame_speed", json_real(cases->channel.stated.frame_speed));
  json_object_set_new(record, "motion", json_string(groups[0].belts + groups[1].belts ? "belt" : "rigid"));
  json_object_set_new(record, "filtered", json_boolean(is_filtered));
  json_object_set_new(record, "journal", json_boolean(is_journal));
}
