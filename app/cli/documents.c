#include "app/cli/documents.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "app/plots/captions.h"
#include "app/reports/reports.h"

TgStatus TgWriteDocument(const char *folder, const char *name, json_t *document)
{
  json_t *const whole = json_pack("{si}", "format_version", TG_FORMAT_VERSION);
  const TgStatus status =
      json_object_update(whole, document) ? TgOutOfMemory() : TgJsonWrite(folder, name, whole);
  json_decref(whole);
  json_decref(document);
  return status;
}

/* ---- What was solved ---- */

/* The numbers that state a case, in SI where it has that. */
enum {
  EPS,
  PERIOD,
  GAP,
  LOWER,
  UPPER,
  FRAME,
  DP,
  FLUX,
  VISCOSITY,
  DENSITY,
  RE,
  AMBIENT,
  PERIOD_Z,
  ANGLE,
  FACTS
};

/* Of the cases that have results in SI, or of the others. */
typedef struct {
  bool in_si, has_belt;
  int count;
  const char *walls; /* NULL if they are of several kinds */
  TgRange facts[FACTS];
  int counts[FACTS]; /* of the cases that have each */
} Group;

static void AddCase(Group *group, const TgResult *cases, size_t row)
{
  const char *const walls = TgCellText(cases, "walls", row);
  group->walls = !group->count++ || (group->walls && !strcmp(walls, group->walls)) ? walls : NULL;
  group->has_belt |= TgCell(cases, "has_belt", row) != 0;
  const double eps = TgCell(cases, "eps", row), height = group->in_si ? TgCell(cases, "height_m", row) : 1;
  const TgScales scales = {height, .viscosity = TgCell(cases, "viscosity", row)};
  const double dp = TgCell(cases, "dp", row);
  const double values[FACTS] = {
      [EPS] = eps,
      [PERIOD] = group->in_si ? height / eps : NAN,
      [GAP] = height * TgCell(cases, "h_min", row),
      [LOWER] = TgCell(cases, "v0", row),
      [UPPER] = TgCell(cases, "v1", row),
      [FRAME] = TgCell(cases, "frame_speed", row),
      [DP] = group->in_si && dp != 0 ? dp * TgUnitInSi(scales, eps, TG_UNIT_PRESSURE) : dp,
      [FLUX] = height * TgCell(cases, "flux", row),
      [VISCOSITY] = scales.viscosity,
      [DENSITY] = TgCell(cases, "density", row),
      [RE] = TgCell(cases, "density", row) > 0 ? NAN : TgCell(cases, "re", row),
      [AMBIENT] = TgCell(cases, "ambient_at", row),
      [PERIOD_Z] = TgCell(cases, "period_z", row) * (group->in_si ? height / eps : 1),
      [ANGLE] = TgCell(cases, "angle", row)};
  for (int fact = 0; fact < FACTS; fact++) {
    TgRangeAdd(&group->facts[fact], values[fact]);
    group->counts[fact] += !isnan(values[fact]);
  }
  TgRangeAdd(&group->facts[GAP], height * TgCell(cases, "h_max", row));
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
  if (group->counts[fact] < group->count) fprintf(text, " in %d of the cases", group->counts[fact]);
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
  if (group->has_belt)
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
  Say(text, ", period in z ", group, PERIOD_Z, "m");
  Say(text, ", eps ", group, EPS, NULL);
  fputs(".", text);
  SaySpeeds(text, group);
  fputs(" Drive: ", text);
  const bool has_dp = group->facts[DP].low <= group->facts[DP].high;
  if (IsZero(group->facts[DP])) fputs("no pressure drop", text);
  else Say(text, "pressure drop ", group, DP, "Pa");
  Say(text, has_dp ? ", or flux " : "flux ", group, FLUX, "m²/s");
  Say(text, "; angle from x, in degrees, ", group, ANGLE, NULL);
  Say(text, "; viscosity ", group, VISCOSITY, "Pa s");
  Say(text, "; density ", group, DENSITY, "kg/m³");
  Say(text, "; inertia at re = ", group, RE, NULL);
  Say(text, "; ambient pressure at x = ", group, AMBIENT, NULL);
  fputs(".", text);
}

void TgRecordSubject(json_t *record, const TgResult *cases)
{
  Group groups[2] = {{.in_si = true}, {.in_si = false}};
  for (int fact = 0; fact < FACTS; fact++) groups[0].facts[fact] = groups[1].facts[fact] = TgRangeEmpty();
  for (size_t row = 0; row < TgRowCount(cases); row++)
    AddCase(&groups[TgCell(cases, "viscosity", row) > 0 ? 0 : 1], cases, row);
  char *words = NULL;
  size_t size;
  FILE *const text = open_memstream(&words, &size);
  if (!text) return;
  if (groups[0].count) SayGroup(text, &groups[0]);
  if (groups[0].count && groups[1].count) fputs(" And without dimensions: ", text);
  if (groups[1].count) SayGroup(text, &groups[1]);
  if (!fclose(text)) json_object_set_new(record, "solved", TgJsonText(words));
  free(words);
  const TgRange frames = TgColumnRange(cases, "frame_speed");
  if (frames.low == frames.high) json_object_set_new(record, "frame_speed", json_real(frames.low));
  const TgRange places = TgColumnRange(cases, "ambient_at");
  if (places.low == places.high) json_object_set_new(record, "ambient_x", json_real(places.low));
  json_object_set_new(record, "motion",
                      json_string(groups[0].has_belt || groups[1].has_belt ? "belt" : "rigid"));
  bool are_surfaces = true;
  for (size_t row = 0; row < TgRowCount(cases); row++) are_surfaces &= TgCell(cases, "period_z", row) > 0;
  if (are_surfaces) json_object_set_new(record, "period_z", json_real(TgCell(cases, "period_z", 0)));
  json_object_set_new(record, "filtered", json_boolean(TgColumnRange(cases, "filtered").high > 0));
  json_object_set_new(record, "journal", json_boolean(TgColumnRange(cases, "is_journal").low > 0));
}

/* ---- The gap ---- */

/* The same channel with h <= 1, as the paper's theorem needs it; NULL if it has that. */
static json_t *Rescaled(const TgResult *geometry, const TgResult *cases)
{
  const double scale = TgCell(geometry, "theorem_scale", 0);
  if (scale == 1) return NULL;
  json_t *const eps = json_array();
  for (size_t row = 0; row < TgRowCount(cases); row++)
    json_array_append_new(eps, TgJsonNumber(scale * TgCell(cases, "eps", row)));
  return json_pack("{sf so so}", "h_max", scale, "gap",
                   json_sprintf("(%s)/%s", TgCellText(cases, "gap", 0), TgFormatNumber(scale).text), "eps",
                   eps);
}

/* Each column that has an enclosure, NAME_lo and NAME_hi: as a number, or as a list over the rows. */
static void AddEnclosed(const TgResult *table, bool is_list, json_t *record, json_t *enclosures)
{
  for (size_t i = 0; i < TgColumnCount(table); i++) {
    const char *const name = TgColumnName(table, i);
    const double *const low = TgNumbers(table, TgPhraseOf("%s_lo", name).text),
                        *const high = TgNumbers(table, TgPhraseOf("%s_hi", name).text);
    if (!low) continue;
    json_t *const values = TgJsonNumbers((int)TgRowCount(table), TgNumbers(table, name)), *const ends =
                                                                                              json_array();
    for (size_t row = 0; row < TgRowCount(table); row++)
      json_array_append_new(ends, TgJsonNumbers(2, (double[]){low[row], high[row]}));
    json_object_set(record, name, is_list ? values : json_array_get(values, 0));
    json_object_set(enclosures, name, is_list ? ends : json_array_get(ends, 0));
    json_decref(values);
    json_decref(ends);
  }
}

TgStatus TgWriteGeometry(const char *folder, const TgResult *found, const TgResult *cases)
{
  const TgResult *const geometry = TgPart(found, "geometry");
  json_t *const record = json_object(), *const enclosures = json_object(),
                *const rescaled = Rescaled(geometry, cases);
  AddEnclosed(geometry, false, record, enclosures);
  AddEnclosed(TgPart(found, "radii"), true, record, enclosures);
  json_object_set_new(record, "eps_limit", TgJsonNumber(TgCell(geometry, "eps_limit", 0)));
  json_object_set_new(record, "enclosures", enclosures);
  if (rescaled) json_object_set_new(record, "rescaled", rescaled);
  return TgWriteDocument(folder, "geometry.json", record);
}

static json_t *SweepRecord(const TgResult *geometry, const TgResult *cases, int violations)
{
  const char *const bottom = TgCellText(cases, "bottom", 0), *const drive = isnan(TgCell(cases, "flux", 0))
                                                                                ? "dp"
                                                                                : "flux";
  return json_pack("{ss ss* sf sf sf si so*}", "gap", TgCellText(cases, "gap", 0), "bottom",
                   strcmp(bottom, "0") ? bottom : NULL, "v0", TgCell(cases, "v0", 0), "v1",
                   TgCell(cases, "v1", 0), drive, TgCell(cases, drive, 0), "violations", violations,
                   "rescaled", Rescaled(geometry, cases));
}

/* The radii come first, since the highest saves work on the others. */
TgStatus TgWriteSweepGap(const char *folder, TgStudy *study, const TgResult *cases, int violations,
                         TgResult *notes)
{
  TgResult *const found = TgResultCreate();
  TgStatus status = TG_OK;
  const char *names = "radii,geometry,gap";
  for (TgPhrase name; !status && TgNextListed(&names, &name);) {
    TgResult *table = NULL;
    status = TgStudyTable(study, name.text, &table);
    TgSetPart(found, name.text, table);
  }
  const TgResult *const geometry = TgPart(found, "geometry");
  if (!status) status = TgWriteGeometry(folder, found, cases);
  if (!status) status = TgWriteDocument(folder, "sweep.json", SweepRecord(geometry, cases, violations));
  if (!status) status = TgWriteCsv(folder, "gap.csv", TgPart(found, "gap"));
  TgAddRows(notes, TgPart(geometry, "notes"), NULL);
  TgResultDestroy(found);
  return status;
}
