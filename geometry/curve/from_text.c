/* A curve from a user's text: a list of vertices, or a formula with polygons among its terms. */
#include <math.h>
#include <stdio.h>

#include "geometry/curve/piece.h"
#include "text/arrays.h"
#include "text/number.h"
#include "text/quantity.h"
#include "text/units.h"
#include "text/words.h"

#define BLANKS " \t\r\n"

/* ---- One coordinate ---- */

typedef struct {
  double value;
  bool is_length; /* in metres */
} Coordinate;

/* The index of the parameter whose name is the first `length` characters of the text, or -1. */
static int FindParameter(TgNamedLengths parameters, const char *text, size_t length)
{
  int i = parameters.count - 1;
  while (i >= 0 && (strncmp(parameters.items[i].name, text, length) != 0 || parameters.items[i].name[length]))
    i--;
  return i;
}

/* Writes each length, such as 5um or a parameter, as a number, with `metre` for one metre. */
static void WriteWithoutUnits(const char *text, TgNamedLengths parameters, double metre, FILE *formula)
{
  while (*text) {
    const int digits = TgNumberLength(text), word = digits ? digits : (int)fmax(1, TgNameLength(text));
    const int letters = digits ? (int)strcspn(text + digits, "+-*/^(),") : 0;
    const int named = FindParameter(parameters, text, (size_t)word);
    const double unit = letters ? TgLengthUnit(TgPhraseOf("%.*s", letters, text + digits).text)
                                : named >= 0 && parameters.is_length[named];
    if (unit > 0) (void)fprintf(formula, "(%.*s*%s)", word, text, TgFormatNumber(unit * metre).text);
    else (void)fprintf(formula, "%.*s", word, text);
    text += word + (unit > 0 ? letters : 0);
  }
}

static TgStatus Evaluate(const char *text, TgNamedLengths parameters, double metre, double *value)
{
  char *formula = NULL;
  size_t size;
  FILE *const stream = open_memstream(&formula, &size);
  if (!stream) return TgOutOfMemory();
  WriteWithoutUnits(text, parameters, metre, stream);
  TgCurve *constant = NULL;
  const TgStatus status = fclose(stream) ? TgOutOfMemory()
                                         : TgCurveOfPlainFormula(TG_CURVE_WALL, formula, parameters.count,
                                                                 parameters.items, &constant);
  if (!status) TgCurveTaylor(constant, 0, 1, value);
  TgCurveRelease(constant);
  free(formula);
  return status;
}

/* Measured in half metres, a length doubles, and a pure number stays as it is. */
static TgStatus ReadCoordinate(const char *text, TgNamedLengths parameters, Coordinate *coordinate)
{
  if (!*text) return TgFail(TG_BAD_INPUT, "a number is missing");
  if (!TgParseQuantity(text, "m", &coordinate->value, &coordinate->is_length)) return TG_OK;
  if (TgFormulaMentions(text, "x")) return TgFail(TG_BAD_INPUT, "a vertex cannot depend on x");
  double doubled = 0;
  TgStatus status = Evaluate(text, parameters, 1, &coordinate->value);
  if (!status) status = Evaluate(text, parameters, 2, &doubled);
  coordinate->is_length = doubled != coordinate->value;
  if (status || !coordinate->is_length || fabs(doubled / coordinate->value - 2) < 1e-9) return status;
  return TgFail(TG_BAD_INPUT, "%.*s is neither a length nor a pure number, as 5um+2um and 1+0.4 are",
                (int)fmin(60, (double)strcspn(text, "\r\n")), text);
}

/* ---- A polygon ---- */

/* The length of the blanks and the unit that start the text, as after the 5 of "5 um"; or 0. */
static size_t SpacedUnit(const char *text, TgNamedLengths parameters)
{
  const size_t blanks = strspn(text, " "), letters = strcspn(text + blanks, "," BLANKS);
  const bool is_unit = TgLengthUnit(TgPhraseOf("%.*s", (int)letters, text + blanks).text) > 0;
  return is_unit && FindParameter(parameters, text + blanks, letters) < 0 ? blanks + letters : 0;
}

/* A coordinate ends at a comma or a blank outside brackets. Moves past it, and the blanks after it. */
static TgStatus ReadNext(const char **text, TgNamedLengths parameters, Coordinate *coordinate)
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

static TgStatus ReadVertex(const char **text, TgNamedLengths parameters, Vertex *vertex)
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

TgStatus TgCurveOfVertices(TgCurveRole role, const char *text, TgNamedLengths parameters,
                           TgPolygonScales *scales, TgCurve **curve)
{
  *curve = NULL;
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

TgStatus TgCurveOfPolygonText(TgCurveRole role, const char *text, TgCurve **curve)
{
  TgPolygonScales scales = {0};
  const TgStatus status = TgCurveOfVertices(role, text, (TgNamedLengths){0}, &scales, curve);
  if (status || (scales.period == 0 && scales.height == 0)) return status;
  TgCurveRelease(*curve);
  *curve = NULL;
  return TgFail(TG_BAD_INPUT, "in a formula, a polygon's vertices are pure numbers; leave out their units");
}

/* ---- Polygons among the terms ----
 *
 * A curve from the text that TgCurveFormula gives: a formula, polygon(x,y x,y ...), or a sum of those. */

static const char POLYGON[] = "polygon(";

typedef struct {
  int count;
  const TgParameter *parameters;
  int steps; /* sums and brackets so far */
} Reader;

/* The bracket that closes the one which text starts with, or the end of the text. */
static char *Closing(char *text)
{
  for (int depth = 0; *text; text++) {
    depth += (*text == '(') - (*text == ')');
    if (depth == 0) break;
  }
  return text;
}

static bool IsBracketed(char *text)
{
  const char *const end = Closing(text);
  return *text == '(' && *end && !end[1 + strspn(end + 1, BLANKS)];
}

static char *Unbracket(char *text)
{
  *Closing(text) = '\0';
  return text + 1;
}

/* The last + or - outside brackets that follows an operand, or NULL. A typographic minus becomes one. */
static char *LastSign(char *text)
{
  char *sign = NULL;
  for (bool after_operand = false; *(text += strspn(text, BLANKS));) {
    if (!strncmp(text, "\u2212", 3)) memset(text, ' ', 3), *text = '-';
    if (after_operand && strchr("+-", *text)) sign = text;
    after_operand = !strchr("+-*/^", *text);
    if (*text == '(') text = Closing(text);
    if (*text) text += FLINT_MAX(1, FLINT_MAX(TgNameLength(text), TgNumberLength(text)));
  }
  return sign;
}

static TgStatus Read(Reader *reader, TgCurveRole role, char *text, TgCurve **curve);

static TgStatus ReadSum(Reader *reader, TgCurveRole role, char *text, char *sign, TgCurve **curve)
{
  const int factor = *sign == '-' ? -1 : 1;
  char *const second_text = sign + 1 + strspn(sign + 1, BLANKS);
  *sign = '\0';
  TgCurve *first = NULL, *second = NULL;
  TgStatus status = Read(reader, TG_CURVE_WALL, text, &first);
  if (!status)
    status =
        Read(reader, TG_CURVE_WALL, IsBracketed(second_text) ? Unbracket(second_text) : second_text, &second);
  if (!status) status = TgCurveOfSum(role, first, factor, second, curve);
  TgCurveRelease(first);
  TgCurveRelease(second);
  return status;
}

/* Cuts the text up. */
static TgStatus Read(Reader *reader, TgCurveRole role, char *text, TgCurve **curve)
{
  if (!strstr(text, POLYGON))
    return TgCurveOfPlainFormula(role, text, reader->count, reader->parameters, curve);
  text += strspn(text, BLANKS);
  char *const vertices = strncmp(text, POLYGON, strlen(POLYGON)) ? NULL : strchr(text, '(');
  if (vertices && IsBracketed(vertices)) return TgCurveOfPolygonText(role, Unbracket(vertices), curve);
  if (++reader->steps > TG_MAX_POLYGON_TERMS)
    return TgFail(TG_BAD_INPUT,
                  "more than the limit of %d terms and brackets go with a polygon; put the other terms into "
                  "one bracket",
                  TG_MAX_POLYGON_TERMS);
  if (IsBracketed(text)) return Read(reader, role, Unbracket(text), curve);
  char *const sign = LastSign(text);
  if (sign) return ReadSum(reader, role, text, sign, curve);
  return TgFail(
      TG_BAD_INPUT,
      "polygon(x,y x,y ...) must stand alone, or be a whole term of a sum, and its bracket must be closed");
}

TgStatus TgCurveOfFormula(TgCurveRole role, const char *formula, int count, const TgParameter *parameters,
                          TgCurve **curve)
{
  if (curve) *curve = NULL;
  if (!formula || !curve)
    return TgFail(TG_BAD_INPUT, "the formula and the place for the gap must not be NULL");
  char *const text = strdup(formula);
  const TgStatus status = text ? Read(&(Reader){count, parameters, 0}, role, text, curve) : TgOutOfMemory();
  free(text);
  return status;
}

TgStatus TgGapCreateFormula(const char *formula, TgGap **gap)
{
  return TgCurveOfFormula(TG_CURVE_GAP, formula, 0, NULL, gap);
}

TgStatus TgGapCreateSine(double a, TgGap **gap)
{
  if (gap) *gap = NULL;
  if (!(a > 0) || isinf(a))
    return TgFail(TG_BAD_INPUT, "the smallest gap a is %g; it must be positive and finite, such as 0.2", a);
  return TgCurveOfFormula(TG_CURVE_GAP, "(1+a)/2+(1-a)/2*sin(2*pi*x)", 1, &(TgParameter){"a", a}, gap);
}
