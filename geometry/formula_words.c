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
                   {"sinh", TG_OP_SINH}, {"cosh", TG_OP_COSH}, {"tanh", TG_OP_TANH}, {"atan", TG_OP_ATAN},
                   {"abs", TG_OP_ABS},   {"min", TG_OP_MIN},   {"max", TG_OP_MAX},   {"step", TG_OP_STEP},
                   {"mod", TG_OP_MOD}};

static const Hint name_hints[] = {
    {"sign", "write 2*step(u)-1"}, {"heaviside", "write step"},
    {"floor", "write u-mod(u,1)"}, {"polygon", "give its vertices with -polygon"},
    {"ln", "write log"},           {"e", "write exp(1), or exp(u) for e^u"},
    {"pow", "write u^v"},          {"arctan", "write atan"},
    {"sech", "write 1/cosh(u)"},   {"h", "give only the right side of h(x) = ..."}};

static const Hint symbol_hints[] = {
    {"%", "write mod(u,v)"},
    {",", "decimals take a point, and only min, max and mod take several arguments"},
    {"[", "use round brackets"},
    {"]", "use round brackets"},
    {"{", "use round brackets"},
    {"}", "use round brackets"},
    {"|", "write abs(u)"},
    {"<", "write step(v-u) for u < v"},
    {">", "write step(u-v) for u > v"},
    {"\xe2\x80\x93", "it is a dash: type -"},
    {"\xe2\x80\x94", "it is a dash: type -"},
    {"\xc3\x97", "type *"},
    {"\xc2\xb7", "type *"},
    {"\xc2\xb2", "type ^2"},
    {"\xc2\xa0", "it is a no-break space: type a plain one"}};

/* Other ways to write a word, with the number of characters in each. */
static const struct {
  const char *text, *plain;
  int characters;
} spellings[] = {{"**", "^", 2}, {"\xcf\x80", "pi", 1}, {"\xe2\x88\x92", "-", 1}};

void TgSpellPlainly(const char *text, char *plain, int *columns)
{
  int length = 0, column = 1;
  for (bool after_name = false; *text;) {
    size_t i = 0;
    while (i < COUNT(spellings) && strncmp(text, spellings[i].text, strlen(spellings[i].text)) != 0) i++;
    const bool is_other = i < COUNT(spellings);
    const char *const word = is_other ? spellings[i].plain : (const char[]){*text, '\0'};
    const bool is_name = is_other && TgNameLength(word);
    /* A name that is spelt out must not run into its neighbours. */
    if ((is_name || after_name) && length && strchr(LETTERS DIGITS, plain[length - 1]) &&
        strchr(LETTERS DIGITS, *word)) {
      columns[length] = column;
      plain[length++] = ' ';
    }
    for (const char *c = word; *c; c++) {
      columns[length] = column;
      plain[length++] = *c;
    }
    text += is_other ? strlen(spellings[i].text) : 1;
    column += is_other ? spellings[i].characters : 1;
    after_name = is_name;
  }
  columns[length] = column;
  plain[length] = '\0';
}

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
  return "a formula knows x, pi, sin, cos, tan, exp, log, sqrt, sinh, cosh, tanh, atan, abs, min, max, step "
         "and mod, and a product needs its *";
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
