#include "text/table/cell.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "text/encoding.h"
#include "text/unit.h"

enum { MOST_DIGITS = 400, LARGEST_EXPONENT = 99999 };

static bool IsDigit(char c)
{
  return c >= '0' && c <= '9';
}

/* Letter case in ASCII alone, whatever the locale. */
static int Lower(char c)
{
  return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

/* What follows prefix in text, or NULL if text does not start with it. */
static const char *After(const char *text, const char *prefix)
{
  for (; *prefix; text++, prefix++)
    if (Lower(*text) != Lower(*prefix)) return NULL;
  return text;
}

static const char *ScanSign(const char *text, bool *negative)
{
  const char *after_typographic_minus = After(text, "\xE2\x88\x92");
  *negative = *text == '-' || after_typographic_minus;
  if (after_typographic_minus) return after_typographic_minus;
  return text + (*text == '-' || *text == '+');
}

/* Whether text is an exponent, or nothing. */
static bool ScanExponent(const char *text, int *exponent)
{
  *exponent = 0;
  if (!*text) return true;
  if (Lower(*text) != 'e' && Lower(*text) != 'd') return false;
  bool negative;
  text = ScanSign(text + 1, &negative);
  if (!IsDigit(*text)) return false;
  for (; IsDigit(*text); text++)
    if (*exponent < LARGEST_EXPONENT) *exponent = 10 * *exponent + (*text - '0');
  if (negative) *exponent = -*exponent;
  return !*text;
}

/* Rounds correctly, and in any locale, since strtod is given no decimal mark. */
static double Convert(const char *whole, size_t wholes, const char *fraction, size_t decimals, int last_place)
{
  /* Whole numbers of 15 digits and these powers of ten are exact, so one division rounds correctly too. */
  static const double tens[] = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12};
  if (wholes + decimals <= 15 && last_place <= 0 && last_place >= -12) {
    double digits = 0;
    for (size_t i = 0; i < wholes + decimals; i++)
      digits = 10 * digits + ((i < wholes ? whole[i] : fraction[i - wholes]) - '0');
    return digits / tens[-last_place];
  }
  char plain[MOST_DIGITS + 16];
  memcpy(plain, whole, wholes);
  memcpy(plain + wholes, fraction, decimals);
  (void)snprintf(plain + wholes + decimals, 16, "e%d", last_place);
  return strtod(plain, NULL);
}

static size_t CountDigits(const char *text)
{
  size_t count = 0;
  while (IsDigit(text[count])) count++;
  return count;
}

static bool ScanNumber(const char *cell, TgNumberForm *form, double *value)
{
  bool negative;
  const char *whole = ScanSign(cell, &negative);
  const size_t wholes = CountDigits(whole);
  const char mark = whole[wholes] == '.' || whole[wholes] == ',' ? whole[wholes] : '\0';
  const char *fraction = whole + wholes + (mark != '\0');
  const size_t decimals = CountDigits(fraction);
  if (wholes + decimals == 0 || wholes + decimals > MOST_DIGITS) return false;
  if (mark == ',' && !(wholes && decimals)) return false;
  int exponent;
  if (!ScanExponent(fraction + decimals, &exponent)) return false;

  const int last_place = exponent - (int)decimals;
  if (form) {
    size_t zeros = strspn(whole, "0");
    if (zeros == wholes) zeros += strspn(fraction, "0");
    *form = (TgNumberForm){.mark = mark,
                           .grouped =
                               decimals == 3 && !fraction[3] && wholes >= 1 && wholes <= 3 && *whole != '0',
                           .digits = (int)(wholes + decimals - zeros),
                           .last_place = last_place};
  }
  if (value) *value = (negative ? -1 : 1) * Convert(whole, wholes, fraction, decimals, last_place);
  return true;
}

/* Copies 1,234.5 or 1.234.567 or 1'234 without the marks between thousands. Returns the decimal mark that
 * goes with them, which an apostrophe leaves open; -1 if the cell is not of that form. */
static int Ungroup(const char *cell, char *plain, size_t size)
{
  bool negative;
  const char *whole = ScanSign(cell, &negative), *rest = whole + CountDigits(whole);
  const char group = *rest, decimal = group == ',' ? '.' : group == '.' ? ',' : '\0';
  if (rest == whole || rest > whole + 3 || *whole == '0' || (!decimal && group != '\'') ||
      strlen(cell) >= size)
    return -1;
  int groups = 0;
  for (; *rest == group && CountDigits(rest + 1) == 3; rest += 4) groups++;
  if (!groups || *rest == group) return -1;
  for (; *cell; cell++)
    if (cell >= rest || *cell != group) *plain++ = *cell;
  *plain = '\0';
  return decimal;
}

bool TgCellNumber(const char *cell, TgNumberForm *form, double *value)
{
  if (ScanNumber(cell, form, value)) return true;
  char plain[64];
  const int decimal = Ungroup(cell, plain, sizeof plain);
  if (decimal < 0 || !ScanNumber(plain, form, value)) return false;
  if (form && decimal) form->mark = (char)decimal;
  return true;
}

const char *TgCellQuantity(const char *cell, TgNumberForm *form, double *value)
{
  if (TgCellNumber(cell, form, value)) return "";
  size_t length = strspn(cell, "0123456789+-.,'eEdD");
  while (length > 0 && !IsDigit(cell[length - 1])) length--;
  const char *unit = cell + length + strspn(cell + length, " ");
  char number[MOST_DIGITS];
  (void)snprintf(number, sizeof number, "%.*s", (int)length, cell);
  return (TgIsLetter(*unit) || *unit == '%') && TgCellNumber(number, form, value) ? unit : NULL;
}

void TgDigitsAdd(TgDigits *digits, const char *cell)
{
  TgNumberForm form;
  if (!TgCellNumber(cell, &form, NULL) || !form.digits) return;
  const int highest = form.last_place + form.digits;
  if (!digits->most_digits || form.last_place < digits->finest_place) digits->finest_place = form.last_place;
  if (!digits->most_digits || highest > digits->highest_place) digits->highest_place = highest;
  if (form.digits > digits->most_digits) digits->most_digits = form.digits;
}

/* Writers drop final zeros, so the longest numbers tell: of fixed decimals, or of fixed significant digits.
 */
double TgDigitsResolution(TgDigits digits)
{
  return digits.most_digits ? pow(10, fmax(digits.finest_place, digits.highest_place - digits.most_digits))
                            : 0;
}

bool TgIsLetter(char c)
{
  return (Lower(c) >= 'a' && Lower(c) <= 'z') || (unsigned char)c >= 0x80;
}

bool TgCellIsMissing(const char *cell)
{
  static const char *const words[] = {
      "",       "nan",    "inf",    "infinity", "na",       "n/a",     "null",   "none",
      "#n/a",   "#nv",    "#ref!",  "#num!",    "#div/0!",  "#value!", "?",      "bad",
      "#null!", "#name?", "#wert!", "#zahl!",   "nan(ind)", "1.#qnan", "1.#ind", "1.#inf",
      "<na>",   "n.a.",   "nodata", "no data",  "missing",  "invalid", "void",   "indeterminate"};
  bool negative;
  if (!cell[strspn(cell, "-*_.")]) return true;
  cell = ScanSign(cell, &negative);
  for (size_t i = 0; !(IsDigit(*cell) && !strchr(cell, '#')) && i < sizeof words / sizeof *words; i++) {
    const char *rest = After(cell, words[i]);
    if (rest && !*rest) return true;
  }
  return false;
}

bool TgCellIsName(const char *cell, const char *name)
{
  const char *after = After(cell, name);
  if (!after || !*after) return after;
  char rest[256];
  (void)snprintf(rest, sizeof rest, "%s", after);
  TgSpellInAscii(rest);
  const char *unit = rest + strspn(rest, " _/.");
  if (*unit == '(' || *unit == '[') return strchr(")]", rest[strlen(rest) - 1]);
  if (!strncmp(unit, "in ", 3)) unit += 3;
  return unit > rest && strcmp(unit, "in") != 0 && TgLengthUnit(unit) > 0;
}

bool TgCellStartsWithWord(const char *cell, const char *word)
{
  const char *rest = After(cell, word);
  const bool capital_follows = rest && rest > cell && Lower(*rest) != *rest && rest[-1] >= 'a'; /* "gapUm" */
  return rest && (capital_follows || Lower(*rest) < 'a' || Lower(*rest) > 'z');
}

bool TgCellHasWord(const char *cell, const char *word)
{
  for (const char *c = cell; *c; c++) {
    const bool starts = c == cell || !TgIsLetter(c[-1]) || (Lower(*c) != *c && c[-1] >= 'a');
    if (starts && TgCellStartsWithWord(c, word)) return true;
  }
  return false;
}

bool TgCellIsRunTogether(const char *cell)
{
  return !cell[strspn(cell, "0123456789+-.eEdD" TG_DELIMITERS)] && strpbrk(cell, TG_DELIMITERS) &&
         strpbrk(cell, "0123456789") && !TgCellNumber(cell, NULL, NULL);
}

bool TgCellIsUnit(const char *cell)
{
  const size_t length = strlen(cell);
  if (length == 0 || !strcmp(cell, "-") || TgLengthUnit(cell) > 0) return true;
  if (*cell == '[')
    return cell[length - 1] == ']' && !strchr(cell, ',') && !(strchr(cell, '.') && !TgIsLetter(cell[1]));
  return *cell == '(' && cell[length - 1] == ')' && !strpbrk(cell + 1, "(,.*+");
}
