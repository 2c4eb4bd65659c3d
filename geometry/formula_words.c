#include "geometry/formula_words.h"

#include <stdlib.h>
#include <string.h>

#include "base/status.h"

#define DIGITS "0123456789"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_"
#define COUNT(array) (sizeof(array) / sizeof *(array))

enum { MAX_EXPONENT = 999, MAX_QUOTED = 40 };

typedef struct {
  const char *text, *advice;
} Hint;

static const struct {
  const char *name;
  TgOperation operation;
} known_names[] = {{"x", TG_OP_X},       {"pi", TG_OP_PI},     {"sin", TG_OP_SIN},   {"cos", TG_OP_COS},
                   {"tan", TG_OP_TAN},   {"exp", TG_OP_EXP},   {"log", TG_OP_LOG},   {"sqrt", TG_OP_SQRT},
                   {"sinh", TG_OP_SINH}, {"cosh", TG_OP_COSH}, {"tanh", TG_OP_TANH}, {"atan", TG_OP_ATAN}};

static const Hint name_hints[] = {
    {"abs", "it has a corner, and the gap must be smooth: round it, as in sqrt(u^2+0.01)"},
    {"min", "it has a corner, and the gap must be smooth: try (u+v-sqrt((u-v)^2+0.01))/2"},
    {"max", "it has a corner, and the gap must be smooth: try (u+v+sqrt((u-v)^2+0.01))/2"},
    {"sign", "it jumps, and the gap must be smooth: try tanh(u/0.05)"},
    {"step", "it jumps, and the gap must be smooth: try (1+tanh(u/0.05))/2"},
    {"ln", "write log"},
    {"e", "write exp(1), or exp(u) for e^u"},
    {"pow", "write u^v"},
    {"arctan", "write atan"},
    {"sech", "write 1/cosh(u)"},
    {"h", "give only the right side of h(x) = ..."}};

static const Hint symbol_hints[] = {{"**", "write ^ for a power"},
                                    {",", "decimals take a point, and functions take one argument"},
                                    {"[", "use round brackets"},
                                    {"]", "use round brackets"},
                                    {"{", "use round brackets"},
                                    {"}", "use round brackets"},
                                    {"|", "an absolute value has a corner: round it, as in sqrt(u^2+0.01)"},
                                    {"\xe2\x88\x92", "it is a typographic minus: type -"},
                                    {"\xe2\x80\x93", "it is a dash: type -"},
                                    {"\xe2\x80\x94", "it is a dash: type -"},
                                    {"\xc3\x97", "type *"},
                                    {"\xc2\xb7", "type *"},
                                    {"\xcf\x80", "type pi"},
                                    {"\xc2\xb2", "type ^2"},
                                    {"\xc2\xa0", "it is a no-break space: type a plain one"}};

int TgNameLength(const char *text)
{
  return *text && strchr(LETTERS, *text) ? (int)strspn(text, LETTERS DIGITS) : 0;
}

static int MantissaLength(const char *text)
{
  const size_t whole = strspn(text, DIGITS);
  if (text[whole] != '.') return (int)whole;
  const size_t fraction = strspn(text + whole + 1, DIGITS);
  return whole + fraction ? (int)(whole + 1 + fraction) : 0;
}

int TgNumberLength(const char *text)
{
  const int mantissa = MantissaLength(text);
  if (!mantissa || (text[mantissa] != 'e' && text[mantissa] != 'E')) return mantissa;
  const int start = mantissa + 1 + (text[mantissa + 1] == '+' || text[mantissa + 1] == '-');
  const int digits = (int)strspn(text + start, DIGITS);
  return digits ? start + digits : mantissa;
}

TgStatus TgNumberRead(const char *text, int column, fmpq_t value)
{
  const int mantissa = MantissaLength(text);
  long exponent = TgNumberLength(text) > mantissa ? strtol(text + mantissa + 1, NULL, 10) : 0;
  if (exponent > MAX_EXPONENT || exponent < -MAX_EXPONENT)
    return TgFail(TG_BAD_INPUT, "column %d: a number's exponent must be between -%d and %d", column,
                  MAX_EXPONENT, MAX_EXPONENT);
  fmpz *numerator = fmpq_numref(value), *denominator = fmpq_denref(value);
  fmpz_zero(numerator);
  for (int i = 0; i < mantissa; i++) {
    if (text[i] == '.') exponent -= mantissa - 1 - i;
    else {
      fmpz_mul_ui(numerator, numerator, 10);
      fmpz_add_ui(numerator, numerator, (ulong)(text[i] - '0'));
    }
  }
  fmpz_set_ui(denominator, 10);
  fmpz_pow_ui(denominator, denominator, (ulong)labs(exponent));
  if (exponent > 0) {
    fmpz_mul(numerator, numerator, denominator);
    fmpz_one(denominator);
  }
  fmpq_canonicalise(value);
  return TG_OK;
}

static bool Spells(const char *text, int length, const char *word)
{
  return strlen(word) == (size_t)length && memcmp(text, word, (size_t)length) == 0;
}

bool TgNameLookUp(const char *name, int length, TgOperation *operation)
{
  for (size_t i = 0; i < COUNT(known_names); i++) {
    if (!Spells(name, length, known_names[i].name)) continue;
    *operation = known_names[i].operation;
    return true;
  }
  return false;
}

static const char *NameAdvice(const char *name, int length)
{
  char lower[MAX_QUOTED];
  for (int i = 0; i < length; i++)
    lower[i] = (char)(name[i] >= 'A' && name[i] <= 'Z' ? name[i] + 32 : name[i]);
  TgOperation operation;
  if (TgNameLookUp(lower, length, &operation)) return "write it in lower case";
  for (size_t i = 0; i < COUNT(name_hints); i++)
    if (Spells(lower, length, name_hints[i].text)) return name_hints[i].advice;
  return "a formula knows x, pi, sin, cos, tan, exp, log, sqrt, sinh, cosh, tanh and atan, and a product "
         "needs its *";
}

TgStatus TgRefuseName(const char *name, int column)
{
  const int length = FLINT_MIN(TgNameLength(name), MAX_QUOTED);
  return TgFail(TG_BAD_INPUT, "column %d: unknown name '%.*s'; %s", column, length, name,
                NameAdvice(name, length));
}

TgStatus TgRefuseSymbol(const char *symbol, int column, const char *expected)
{
  if (!*symbol)
    return TgFail(TG_BAD_INPUT, "column %d: the formula ends where %s should be", column, expected);
  for (size_t i = 0; i < COUNT(symbol_hints); i++) {
    const Hint hint = symbol_hints[i];
    if (strncmp(symbol, hint.text, strlen(hint.text)) == 0)
      return TgFail(TG_BAD_INPUT, "column %d: unexpected '%s'; %s", column, hint.text, hint.advice);
  }
  const unsigned char byte = (unsigned char)*symbol;
  if (byte < ' ' || byte > '~')
    return TgFail(TG_BAD_INPUT, "column %d: unexpected byte 0x%02x; type the formula in plain ASCII", column,
                  byte);
  return TgFail(TG_BAD_INPUT, "column %d: unexpected '%c' where %s should be", column, byte, expected);
}
