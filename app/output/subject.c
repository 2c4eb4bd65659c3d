#include "app/output/subject.h"

#include "app/output/stored_table.h"
#include "text/json.h"

#include <math.h>
#include <string.h>

/* Of a formula or a file's name in a title; longer ones are left out. */
enum { LONGEST_WALL = 64 };

static const char *Text(const json_t *object, const char *key)
{
  return json_string_value(json_object_get(object, key));
}

/* What does not fit is left out whole. */
static void Append(TgPhrase *title, TgPhrase part)
{
  const char *between = *title->text ? ",   " : "";
  if (strlen(title->text) + strlen(between) + strlen(part.text) < sizeof title->text - 32)
    *title = TgPhraseOf("%s%s%s", title->text, between, part.text);
}

/* The paper's gap goes by its a. */
static void AppendWall(TgPhrase *title, const char *symbol, const char *formula)
{
  char first[32], second[32];
  int end = 0;
  if (!formula) return;
  if (sscanf(formula, "(1+%31[^)])/2+(1-%31[^)])/2*sin(2*pi*x)%n", first, second, &end) == 2 && end &&
      !formula[end] && !strcmp(first, second) && !strcmp(symbol, "h"))
    Append(title, TgPhraseOf("a = %s", first));
  else if (strlen(formula) <= LONGEST_WALL) Append(title, TgPhraseOf("%s = %s", symbol, formula));
}

static bool IsVaried(const json_t *record, const char *name, size_t length)
{
  const json_t *names = json_object_get(record, "varied");
  for (size_t i = 0; i < json_array_size(names); i++) {
    const char *varied = json_string_value(json_array_get(names, i));
    if (varied && strlen(varied) == length && !strncmp(varied, name, length)) return true;
  }
  return false;
}

/* Those of -set, but for the varied ones. A later value holds. */
static void AppendParameters(TgPhrase *title, const json_t *record, const char *list)
{
  json_t *values = json_object(), *value;
  for (size_t length; list && *(list += strspn(list, ", ")); list += length) {
    length = strcspn(list, ",");
    const size_t name = strcspn(list, "= "), start = name + strspn(list + name, "= ");
    if (start < length && !IsVaried(record, list, name))
      json_object_set_new(values, TgPhraseOf("%.*s", (int)name, list).text,
                          json_stringn(list + start, length - start));
  }
  const char *key;
  json_object_foreach(values, key, value) Append(title, TgPhraseOf("%s = %s", key, json_string_value(value)));
  json_decref(values);
}

/* As they were typed where the record has that, and otherwise with their parameters' values. */
static void AppendWalls(TgPhrase *title, const json_t *record, const json_t *options)
{
  const json_t *typed = json_object_get(record, "formulas"), *walls = typed ? typed : options;
  for (int side = 0; side < 2; side++) {
    const char *path = Text(options, side ? "bottom_profile" : "profile");
    const char *slash = path ? strrchr(path, '/') : NULL, *name = slash ? slash + 1 : path;
    if (name && strlen(name) <= LONGEST_WALL) Append(title, TgPhraseOf("%s", name));
    const char *polygon = Text(options, side ? "bottom_polygon" : "polygon");
    if (name) continue;
    if (polygon) AppendWall(title, side ? "b" : "top", polygon);
    else if (side) AppendWall(title, "b", Text(walls, "bottom"));
    else if (json_is_number(json_object_get(options, "a")))
      Append(title, TgPhraseOf("a = %g", TgJsonNumberAt(options, "a")));
    else if (Text(walls, "top")) AppendWall(title, "top", Text(walls, "top"));
    else AppendWall(title, "h", Text(walls, "gap"));
  }
  if (typed || json_object_get(options, "vary")) AppendParameters(title, record, Text(options, "set"));
}

static void AppendDrive(TgSubject *subject, const json_t *options)
{
  static const struct {
    const char *key, *symbol, *unit;
  } parts[] = {{"v0", "V₀", "m/s"},
               {"v1", "V₁", "m/s"},
               {"dp", "Δp", "Pa"},
               {"flux", "Q", "m²/s"},
               {"viscosity", "μ", "Pa s"}};
  const bool in_si =
      json_object_get(options, "viscosity") || IsVaried(subject->record, "viscosity", strlen("viscosity"));
  for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
    const double value = TgJsonNumberAt(options, parts[i].key);
    if (!json_is_number(json_object_get(options, parts[i].key)) ||
        IsVaried(subject->record, parts[i].key, strlen(parts[i].key)) ||
        (value == 0 && strcmp(parts[i].key, "flux") != 0))
      continue;
    const TgShownUnit unit = in_si ? TgShowSi(parts[i].unit, value) : (TgShownUnit){1, ""};
    Append(&subject->title, TgPhraseOf("%s = %s%.4g%s%s", parts[i].symbol, value < 0 ? "−" : "",
                                       fabs(value) * unit.factor, in_si ? " " : "", unit.symbol));
  }
}

TgSubject TgSubjectOf(TgDrawing *drawing, const char *folder, const json_t *record)
{
  const json_t *options = json_object_get(record, "options"), *eps = json_object_get(options, "eps");
  TgSubject subject = {drawing, folder, .record = record,
                       .scales = {TgJsonNumberAt(record, "height_m"), TgJsonNumberAt(options, "viscosity")},
                       .eps = json_array_size(eps) == 1 ? json_number_value(json_array_get(eps, 0)) : 0};
  json_t *sweep = NULL;
  if (!json_object_get(options, "gap") && TgIsStored(folder, "sweep.json") &&
      !TgJsonRead(folder, "sweep.json", &sweep))
    options = sweep;
  AppendWalls(&subject.title, record, options);
  AppendDrive(&subject, options);
  if (subject.eps > 0 && !json_object_get(options, "vary"))
    subject.title =
        TgPhraseOf("%s%sε = %.4g", subject.title.text, *subject.title.text ? ",   " : "", subject.eps);
  json_decref(sweep);
  return subject;
}

TgShownUnit TgShowSi(const char *symbol, double size)
{
  static const char *const prefixes[] = {"n", "µ", "m", "", "k", "M", "G"};
  enum { PLAIN = 3 };
  const bool takes_prefix = !strchr(symbol, '^') && !strstr(symbol, "²") && *symbol != '1' && isnormal(size);
  const int most = *symbol == 'm' ? 0 : PLAIN;
  const int power = takes_prefix ? (int)fmax(-PLAIN, fmin(most, floor(log10(fabs(size)) / 3 + 1e-9))) : 0;
  TgShownUnit unit = {pow(1000, -power), ""};
  (void)snprintf(unit.symbol, sizeof unit.symbol, "%s%s", prefixes[power + PLAIN], symbol);
  return unit;
}

TgShownUnit TgShowUnit(const TgSubject *subject, TgUnit unit, double size)
{
  static const char *const symbols[] = {[TG_UNIT_X] = "m",       [TG_UNIT_Y] = "m",
                                        [TG_UNIT_FLUX] = "m²/s", [TG_UNIT_PRESSURE] = "Pa",
                                        [TG_UNIT_SHEAR] = "Pa",  [TG_UNIT_DRAG] = "N/m",
                                        [TG_UNIT_LOAD] = "N/m",  [TG_UNIT_CONDUCTANCE] = "m²/(Pa s)"};
  const double in_si = TgUnitInSi(subject->scales, subject->eps, unit);
  const bool is_length = unit == TG_UNIT_X || unit == TG_UNIT_Y;
  if (!isnormal(in_si) || in_si < 0 || !(is_length || subject->scales.viscosity > 0))
    return (TgShownUnit){1, ""};
  TgShownUnit shown = TgShowSi(symbols[unit], size * in_si);
  shown.factor *= in_si;
  return shown;
}

TgPhrase TgUnitLabel(const char *name, TgShownUnit unit)
{
  return *unit.symbol ? TgPhraseOf("%s (%s)", name, unit.symbol) : TgPhraseOf("%s", name);
}
