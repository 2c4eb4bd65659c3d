#include "study/parameters.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/arrays.h"
#include "study/problem.h"
#include "text/number.h"
#include "text/phrase.h"
#include "text/unit.h"

#define BLANKS " \t\r\n"

/* ---- Parameters ---- */

bool TgIsReservedName(const char *name)
{
  TgCurve *curve = NULL;
  const TgStatus status = TgCurveOfFormula(TG_CURVE_WALL, "1", 1, &(TgParameter){name, 0}, &curve);
  TgCurveRelease(curve);
  return status != TG_OK;
}

static TgStatus CheckLength(const TgOptions *options, const char *name)
{
  for (const TgOption *option = tg_options; option->name; option++)
    if (option->form == TG_FORM_FORMULA && TgOptionGiven(options, option->name) &&
        TgFormulaMentions(TgOptionText(options, option->name), name))
      return TgFail(TG_BAD_INPUT,
                    "%s has a unit, but -%s is in periods and heights; give it as a multiple of -period or "
                    "-height",
                    name, option->name);
  return TG_OK;
}

static TgStatus AddParameter(const TgOptions *options, const TgAssignment *item, TgParameters *parameters)
{
  if (!*item->name)
    return TgFail(TG_BAD_INPUT, "\"%.60s\" is not of the form NAME=VALUE, with a name of under %d characters",
                  item->text, TG_NAME_SIZE);
  if (parameters->count == TG_MAX_PARAMETERS)
    return TgFail(TG_BAD_INPUT, "more than %d parameters", TG_MAX_PARAMETERS);
  for (int i = 0; i < parameters->count; i++)
    if (!strcmp(parameters->names[i], item->name)) return TgFail(TG_BAD_INPUT, "%s is set twice", item->name);
  const int i = parameters->count++;
  parameters->items[i].name = memcpy(parameters->names[i], item->name, TG_NAME_SIZE);
  char *const value = strndup(item->value, item->value_length);
  if (!value) return TgOutOfMemory();
  const TgStatus status = TgParseQuantity(value, "m", &parameters->items[i].value, &parameters->is_length[i]);
  free(value);
  return status || !parameters->is_length[i] ? status : CheckLength(options, item->name);
}

TgStatus TgReadParameters(const TgOptions *options, TgParameters *parameters)
{
  *parameters = (TgParameters){0};
  const char *list = TgOptionText(options, "set");
  TgStatus status = TG_OK;
  for (TgAssignment item; list && !status && TgNextAssignment(&list, &item);)
    status = AddParameter(options, &item, parameters);
  return TgOptionBlame(status, "set");
}

TgStatus TgLabelParameters(const TgOptions *options, json_t *labels)
{
  TgParameters parameters;
  TgStatus status = TgReadParameters(options, &parameters);
  for (const TgParameter *item = parameters.items; item < parameters.items + parameters.count && !status;
       item++)
    if (json_object_set_new(labels, item->name, json_string(TgFormatNumber(item->value).text)))
      status = TgOutOfMemory();
  return status;
}

/* ---- One coordinate ---- */

typedef struct {
  double value;
  bool is_length; /* in metres */
} Coordinate;

/* Writes each length, such as 5um, as a number, with `metre` for one metre. */
static void WriteWithoutUnits(const char *text, double metre, FILE *formula)
{
  while (*text) {
    const int digits = TgNumberLength(text), word = digits ? digits : (int)fmax(1, TgNameLength(text));
    const int letters = digits ? (int)strcspn(text + digits, "+-*/^(),") : 0;
    const double unit = letters ? TgLengthUnit(TgPhraseOf("%.*s", letters, text + digits).text) : 0;
    if (unit > 0) (void)fprintf(formula, "(%.*s*%s)", digits, text, TgFormatNumber(unit * metre).text);
    else (void)fprintf(formula, "%.*s", word, text);
    text += word + (unit > 0 ? letters : 0);
  }
}

static TgStatus Evaluate(const char *text, const TgParameters *parameters, double metre, double *value)
{
  TgParameter scaled[TG_MAX_PARAMETERS];
  for (int i = 0; i < parameters->count; i++) {
    scaled[i] = parameters->items[i];
    if (parameters->is_length[i]) scaled[i].value *= metre;
  }
  char *formula = NULL;
  size_t size;
  FILE *const stream = open_memstream(&formula, &size);
  if (!stream) return TgOutOfMemory();
  WriteWithoutUnits(text, metre, stream);
  TgCurve *constant = NULL;
  const TgStatus status =
      fclose(stream) ? TgOutOfMemory()
                     : TgCurveOfFormula(TG_CURVE_WALL, formula, parameters->count, scaled, &constant);
  if (!status) TgCurveTaylor(constant, 0, 1, value);
  TgCurveRelease(constant);
  free(formula);
  return status;
}

/* Measured in half metres, a length doubles, and a pure number stays as it is. */
static TgStatus ReadCoordinate(const char *text, const TgParameters *parameters, Coordinate *coordinate)
{
  if (!*text) return TgFail(TG_BAD_INPUT, "a number is missing");
  if (!TgParseQuantity(text, "m", &coordinate->value, &coordinate->is_length)) return TG_OK;
  if (TgFormulaMentions(text, "x")) return TgFail(TG_BAD_INPUT, "a vertex cannot depend on x");
  double doubled = 0;
  TgStatus status = Evaluate(text, parameters, 1, &coordinate->value);
  if (!status) status = Evaluate(text, parameters, 2, &doubled);
  coordinate->is_length = doubled != coordinate->value;
  if (status || !coordinate->is_length || fabs(doubled / coordinate->value - 2) < 1e-9) return status;
  return TgFail(TG_BAD_INPUT, "%.60s is neither a length nor a pure number, as 5um+2um and 1+0.4 are", text);
}

/* ---- A polygon ---- */

/* The length of the blanks and the unit that start the text, as after the 5 of "5 um"; or 0. */
static size_t SpacedUnit(const char *text, const TgParameters *parameters)
{
  const size_t blanks = strspn(text, " "), letters = strcspn(text + blanks, "," BLANKS);
  const TgPhrase word = TgPhraseOf("%.*s", (int)letters, text + blanks);
  for (int i = 0; i < parameters->count; i++)
    if (!strcmp(parameters->names[i], word.text)) return 0;
  return TgLengthUnit(word.text) > 0 ? blanks + letters : 0;
}

/* A coordinate ends at a comma or a blank outside brackets. Moves past it, and the blanks after it. */
static TgStatus ReadNext(const char **text, const TgParameters *parameters, Coordinate *coordinate)
{
  size_t length = 0;
  for (int depth = 0; (*text)[length] && (depth > 0 || !strchr("," BLANKS, (*text)[length])); length++)
    depth += ((*text)[length] == '(') - ((*text)[length] == ')');
  length += SpacedUnit(*text + length, parameters);
  char *const word = strndup(*text, length);
  const TgStatus status = word ? ReadCoordinate(word, parameters, coordinate) : TgOutOfMemory();
  free(word);
  *text += length + strspn(*text + length, BLANKS);
  return status;
}

typedef struct {
  Coordinate x, y;
} Vertex;

static TgStatus ReadVertex(const char **text, const TgParameters *parameters, Vertex *vertex)
{
  TgStatus status = ReadNext(text, parameters, &vertex->x);
  if (status) return status;
  if (**text != ',') return TgFail(TG_BAD_INPUT, "its x has no comma and y after it");
  *text += 1 + strspn(*text + 1, BLANKS);
  status = ReadNext(text, parameters, &vertex->y);
  return status || **text != ',' ? status : TgFail(TG_BAD_INPUT, "it has a second comma");
}

/* Rounded, so that 300um in 1mm is the double that 0.3 is read as. */
static double Scaled(Coordinate coordinate, double unit)
{
  if (!coordinate.is_length || coordinate.value == 0) return coordinate.value;
  return TgLengthIn((TgLength){coordinate.value, 1}, unit);
}

static TgStatus JoinVertices(TgCurveRole role, int count, const Vertex *vertices, TgPolygonScales *scales,
                             TgCurve **curve)
{
  double lowest = NAN;
  for (const Vertex *vertex = vertices; vertex < vertices + count; vertex++) {
    if (vertex->y.value != 0 && vertex->y.is_length) lowest = fmin(lowest, fabs(vertex->y.value));
    scales->has_bare_y |= vertex->y.value != 0 && !vertex->y.is_length;
    if (scales->period == 0 && vertex->x.value != 0 && vertex->x.is_length &&
        !vertices[count - 1].x.is_length)
      return TgFail(TG_BAD_INPUT, "an x has a unit, so the last x needs one too, or else give -period");
  }
  if (scales->period == 0 && vertices[count - 1].x.is_length)
    scales->period = fabs(vertices[count - 1].x.value);
  if (scales->height == 0 && lowest > 0) scales->height = lowest;
  double *const x = calloc(2 * (size_t)count, sizeof *x);
  if (!x) return TgOutOfMemory();
  for (int i = 0; i < count; i++) {
    x[i] = Scaled(vertices[i].x, scales->period);
    x[count + i] = Scaled(vertices[i].y, scales->height);
  }
  const TgStatus status = TgCurveOfPolygon(role, count, x, x + count, curve);
  free(x);
  return status;
}

TgStatus TgReadPolygon(TgCurveRole role, const char *text, const TgParameters *parameters,
                       TgPolygonScales *scales, TgCurve **curve)
{
  Vertex *vertices = NULL;
  size_t room = 0;
  int count = 0;
  TgStatus status = TG_OK;
  text += strspn(text, BLANKS);
  do { /* one vertex past the limit is read, so that the limit is seen */
    status = TgGrow(&vertices, sizeof *vertices, (size_t)++count, &room);
    if (!status) status = ReadVertex(&text, parameters, &vertices[count - 1]);
  } while (*text && count <= TG_MAX_VERTICES && !status);
  if (status)
    TgSetLastError("vertex %d: %s; write x,y with decimal points, and blanks only between vertices, as in "
                   "\"0,1 0.5,1 0.5,1+depth 1,1+depth\" or \"0,5um 1mm,8um\"",
                   count, TgLastError());
  else status = JoinVertices(role, count, vertices, scales, curve);
  free(vertices);
  return status;
}
