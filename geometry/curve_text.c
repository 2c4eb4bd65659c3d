/* A curve from the text that TgCurveFormula gives: a formula, polygon(x,y x,y ...), or a sum of those. */
#include <stdlib.h>
#include <string.h>

#include "base/status.h"
#include "geometry/curve_private.h"
#include "geometry/formula_words.h"

#define BLANKS " \t\r\n"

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

/* The last + or - outside brackets that follows an operand, or NULL. */
static char *LastSign(char *text)
{
  char *sign = NULL;
  for (bool after_operand = false; *(text += strspn(text, BLANKS));) {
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
