#include "text/table/cell.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "text/encoding.h"
#include "text/units.h"

enum { MOST_DIGITS = 400, EXPONENT_SIZE = 16, LARGEST_EXPONENT = 99999 };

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

/* digits times 10^place. It rounds correctly, and in any locale, since strtod is given no decimal mark. */
static double Convert(char *digits, int count, int place)
{
  /* Whole numbers of 15 digits and these powers of ten are exact, so one division rounds correctly too. */
  static const double tens[] = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12};
  if (count <= 15 && place <= 0 && place >= -12) {
    double whole = 0;
    for (int i = 0; i < count; i++) whole = 10 * whole + (digits[i] - '0');
    return whole / tens[-place];
  }
  (void)snprintf(digits + count, EXPONENT_SIZE, "e%d", place);
  return strtod(digits, NULL);
}

static int CountDigits(const char *text)
{
  int count = 0;
  while (IsDigit(text[count])) count++;
  return count;
}

/* The first mark parts thousands if it could, and is an apostrophe or has another mark after it. */
bool TgCellNumber(const char *cell, TgNumberForm *form, double *value)
{
  bool negative;
  const char *c = ScanSign(cell, &negative), *const first = c + CountDigits(c);
  const bool may_group = first > c && first <= c + 3 && *c != '0' && *first && strchr(".,'", *first) &&
                         CountDigits(first + 1) == 3;
  const char group = may_group && (*first == '\'' || first[4] == '.' || first[4] == ',') ? *first : '\0';
  char digits[MOST_DIGITS + EXPONENT_SIZE];
  int count = 0, decimals = 0, exponent, zeros = 0;
  for (; count < MOST_DIGITS && (IsDigit(*c) || (group && *c == group && CountDigits(c + 1) == 3)); c++)
    if (*c != group) digits[count++] = *c;
  const char mark = (*c == '.' || *c == ',') && *c != group ? *c++ : '\0';
  for (; count < MOST_DIGITS && IsDigit(*c); decimals++) digits[count++] = *c++;
  if (count == 0 || (mark == ',' && (decimals == 0 || decimals == count)) || !ScanExponent(c, &exponent))
    return false;
  while (zeros < count && digits[zeros] == '0') zeros++;
  if (form)
    *form = (TgNumberForm){.mark = (char)(group == '.'   ? ','
                                          : group == ',' ? '.'
                                                         : mark),
                           .grouped = may_group && !group && !first[4],
                           .digits = count - zeros,
                           .last_place = exponent - decimals};
  if (value) *value = (negative ? -1 : 1) * Convert(digits, count, exponent - decimals);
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

bool TgNextWord(const char **text, TgPhrase *word)
{
  const char *start = *text, *end;
  while (*start && *start != '\n' && !TgIsLetter(*start)) start++;
  for (end = start; TgIsLetter(*end); end++)
    if (end > start && *end >= 'A' && *end <= 'Z' && end[-1] >= 'a' && end[-1] <= 'z') break;
  *word = TgPhraseStart(start, (size_t)(end - start));
  *text = end;
  return end > start;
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
