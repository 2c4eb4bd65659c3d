/* From a formula's text to its steps, and what to say of text that is none. Columns count from 1. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "geometry/formula/steps.h"
#include "text/number.h"
#include "text/status.h"

/* ---- Words ---- */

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

/* Copies the text with ^ for **, pi for the Greek letter and - for the Unicode minus. columns[i] is where
 * plain[i] stood, in characters. Both need room for twice the text's bytes, and one more. */
static void SpellPlainly(const char *text, char *plain, int *columns)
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

/* The exact value of the number that starts text. */
static TgStatus NumberRead(const char *text, int column, fmpq_t value)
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

/* False unless the name is x, pi or a function. */
static bool NameLookUp(const char *name, int length, TgOperation *operation)
{
  for (size_t i = 0; i < COUNT(known_names); i++) {
    if (!Spells(name, length, known_names[i].name)) continue;
    *operation = known_names[i].operation;
    return true;
  }
  return false;
}

/* Each fails with a message that says what to write instead. */
static TgStatus RefuseName(const char *name, int column)
{
  const int length = FLINT_MIN(TgNameLength(name), MAX_QUOTED);
  char lower[MAX_QUOTED];
  for (int i = 0; i < length; i++)
    lower[i] = (char)(name[i] >= 'A' && name[i] <= 'Z' ? name[i] + 32 : name[i]);
  const char *advice =
      "a formula knows x, pi, sin, cos, tan, exp, log, sqrt, sinh, cosh, tanh, atan, abs, min, "
      "max, step and mod, and a product needs its *";
  for (size_t i = 0; i < COUNT(name_hints); i++)
    if (Spells(lower, length, name_hints[i].text)) advice = name_hints[i].advice;
  if (NameLookUp(lower, length, &(TgOperation){0})) advice = "write it in lower case";
  return TgFail(TG_BAD_INPUT, "column %d: unknown name '%.*s'; %s", column, length, name, advice);
}

static TgStatus RefuseSymbol(const char *symbol, int column, const char *expected)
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

/* ---- The grammar ----
 *
 * sum     = product {("+" | "-") product}
 * product = factor {("*" | "/") factor}
 * factor  = ("+" | "-") factor | atom ["^" factor]
 * atom    = number | "x" | "pi" | parameter | "(" sum ")" | function "(" sum {"," sum} ")"
 */

#define BLANKS " \t\r\n"

typedef struct {
  const char *text, *next;
  const int *columns; /* of the characters of text, as the user wrote it */
  int parameter_count;
  const TgParameter *parameters;
  int nesting;
  TgFormula *formula;
  bool knows_z;
} Parser;

static TgStatus ParseSum(Parser *parser);
static TgStatus ParseFactor(Parser *parser);

static char Peek(Parser *parser)
{
  parser->next += strspn(parser->next, BLANKS);
  return *parser->next;
}

static int Column(const Parser *parser)
{
  return parser->columns[parser->next - parser->text];
}

/* Consumes a word, and returns its column. */
static int Take(Parser *parser, int length)
{
  const int column = Column(parser);
  parser->next += length;
  return column;
}

static const TgParameter *FindParameter(const Parser *parser, const char *name, int length)
{
  for (int i = 0; i < parser->parameter_count; i++) {
    const char *candidate = parser->parameters[i].name;
    if (strncmp(candidate, name, (size_t)length) == 0 && !candidate[length]) return &parser->parameters[i];
  }
  return NULL;
}

/* A parameter may share its name with a switch, which the bracket after it tells apart. */
static const TgParameter *ParameterAt(const Parser *parser, const char *name, int length)
{
  TgOperation operation;
  const bool is_called = name[length + strspn(name + length, BLANKS)] == '(';
  return is_called && NameLookUp(name, length, &operation) ? NULL : FindParameter(parser, name, length);
}

/* What follows a complete sum is not what should. */
static TgStatus RefuseRest(Parser *parser, const char *expected)
{
  const char next = Peek(parser);
  const int word = FLINT_MAX(TgNameLength(parser->next), TgNumberLength(parser->next));
  if (word || next == '(')
    return TgFail(TG_BAD_INPUT,
                  "column %d: an operator is missing before '%.*s'; write products with *, as in 2*pi*x",
                  Column(parser), FLINT_MAX(1, FLINT_MIN(word, 40)), parser->next);
  if (next == ')') return TgFail(TG_BAD_INPUT, "column %d: this ')' has no '(' to close", Column(parser));
  return RefuseSymbol(parser->next, Column(parser), expected);
}

/* What stands in brackets. An operation of two operands joins each further sum to those before it, and
 * *count is their number. */
static TgStatus ParseBrackets(Parser *parser, TgOperation operation, int column, int *count)
{
  const int opened = Take(parser, 1);
  TgStatus status = ParseSum(parser);
  for (*count = 1; !status && TgOperandCount(operation) == 2 && Peek(parser) == ','; ++*count) {
    Take(parser, 1);
    status = ParseSum(parser);
    if (!status) TgFormulaAppend(parser->formula, operation, column);
  }
  if (status) return status;
  if (!Peek(parser)) return TgFail(TG_BAD_INPUT, "column %d: this '(' is never closed; add a ')'", opened);
  if (Peek(parser) != ')') return RefuseRest(parser, "an operator or ')'");
  Take(parser, 1);
  return TG_OK;
}

static TgStatus EmitParameter(Parser *parser, double value, int column)
{
  TgStep *step = TgFormulaAppend(parser->formula, TG_OP_NUMBER, column);
  const TgNumberText size = TgFormatNumber(fabs(value));
  const TgStatus status = NumberRead(size.text, column, step->number);
  if (value < 0) fmpq_neg(step->number, step->number);
  return status;
}

static TgStatus ParseName(Parser *parser)
{
  const char *name = parser->next;
  const int length = TgNameLength(name), column = Take(parser, length);
  const TgParameter *parameter = ParameterAt(parser, name, length);
  if (parameter) return EmitParameter(parser, parameter->value, column);
  TgOperation operation = TG_OP_Z;
  if (!(parser->knows_z && Spells(name, length, "z")) && !NameLookUp(name, length, &operation))
    return RefuseName(name, column);
  const int operands = TgOperandCount(operation);
  if (operands > 0 && Peek(parser) != '(')
    return TgFail(TG_BAD_INPUT, "column %d: %.*s needs its argument in round brackets, as in %.*s(%s)",
                  column, length, name, length, name, operands == 2 ? "x,0.5" : "2*pi*x");
  int count = 0;
  const TgStatus status = operands > 0 ? ParseBrackets(parser, operation, column, &count) : TG_OK;
  if (!status && operands < 2) TgFormulaAppend(parser->formula, operation, column);
  if (status || count == operands || (count > 2 && operation != TG_OP_MOD)) return status;
  return TgFail(TG_BAD_INPUT, "column %d: %.*s needs two arguments, as in %.*s(x,0.5)", column, length, name,
                length, name);
}

static TgStatus ParseAtom(Parser *parser)
{
  if (Peek(parser) == '(') return ParseBrackets(parser, TG_OP_NUMBER, 0, &(int){0});
  const char *word = parser->next;
  if (TgNameLength(word)) return ParseName(parser);
  if (!TgNumberLength(word)) return RefuseSymbol(word, Column(parser), "a number, a name or '('");
  const int column = Take(parser, TgNumberLength(word));
  return NumberRead(word, column, TgFormulaAppend(parser->formula, TG_OP_NUMBER, column)->number);
}

/* Consumes an operator, parses the operand on its right, and emits the operation. */
static TgStatus ParseOperation(Parser *parser, TgOperation operation, TgStatus (*ParseOperand)(Parser *))
{
  const int column = Take(parser, 1);
  const TgStatus status = ParseOperand(parser);
  if (!status) TgFormulaAppend(parser->formula, operation, column);
  return status;
}

static TgStatus ParseFactor(Parser *parser)
{
  if (parser->nesting > TG_MAX_FORMULA_NESTING)
    return TgFail(TG_BAD_INPUT, "column %d: brackets, signs and powers are nested more than %d deep",
                  Column(parser), TG_MAX_FORMULA_NESTING);
  parser->nesting++;
  TgStatus status;
  if (Peek(parser) == '-') status = ParseOperation(parser, TG_OP_NEGATE, ParseFactor);
  else if (Peek(parser) == '+') {
    Take(parser, 1);
    status = ParseFactor(parser);
  } else {
    status = ParseAtom(parser);
    if (!status && Peek(parser) == '^') status = ParseOperation(parser, TG_OP_POWER, ParseFactor);
  }
  parser->nesting--;
  return status;
}

static TgStatus ParseProduct(Parser *parser)
{
  TgStatus status = ParseFactor(parser);
  while (!status && (Peek(parser) == '*' || Peek(parser) == '/'))
    status = ParseOperation(parser, Peek(parser) == '*' ? TG_OP_MULTIPLY : TG_OP_DIVIDE, ParseFactor);
  return status;
}

static TgStatus ParseSum(Parser *parser)
{
  TgStatus status = ParseProduct(parser);
  while (!status && (Peek(parser) == '+' || Peek(parser) == '-'))
    status = ParseOperation(parser, Peek(parser) == '+' ? TG_OP_ADD : TG_OP_SUBTRACT, ParseProduct);
  return status;
}

static TgStatus CheckParameters(const Parser *parser)
{
  for (int i = 0; i < parser->parameter_count; i++) {
    const TgParameter *parameter = &parser->parameters[i];
    const char *name = parameter->name;
    const int length = TgNameLength(name);
    TgOperation operation;
    if (!length || name[length])
      return TgFail(TG_BAD_INPUT, "a parameter's name is a letter followed by letters, digits or _");
    if (NameLookUp(name, length, &operation) && !TgIsSwitch(operation))
      return TgFail(TG_BAD_INPUT, "'%s' already means something in a formula; rename the parameter", name);
    if (FindParameter(parser, name, length) != parameter)
      return TgFail(TG_BAD_INPUT, "the parameter '%.40s' is given twice", name);
    if (!isfinite(parameter->value))
      return TgFail(TG_BAD_INPUT, "the parameter '%.40s' must be finite", name);
  }
  return TG_OK;
}

static TgStatus SubstituteParameters(const Parser *parser, char **text)
{
  size_t size;
  FILE *stream = open_memstream(text, &size);
  if (!stream) return TgOutOfMemory();
  for (const char *word = parser->text; *word;) {
    const int name = TgNameLength(word), length = name ? name : FLINT_MAX(1, TgNumberLength(word));
    const TgParameter *parameter = name ? ParameterAt(parser, word, name) : NULL;
    if (parameter) {
      const TgNumberText value = TgFormatNumber(parameter->value);
      (void)fprintf(stream, signbit(parameter->value) ? "(%s)" : "%s", value.text);
    } else (void)fwrite(word, 1, (size_t)length, stream);
    word += length;
  }
  return fclose(stream) ? TgOutOfMemory() : TG_OK;
}

static TgStatus ParseWhole(Parser *parser)
{
  if (!Peek(parser)) return TgFail(TG_BAD_INPUT, "the formula is empty; try 0.6+0.4*sin(2*pi*x)");
  TgStatus status = CheckParameters(parser);
  if (!status) status = ParseSum(parser);
  if (!status && Peek(parser)) status = RefuseRest(parser, "an operator");
  if (!status) status = SubstituteParameters(parser, &parser->formula->text);
  return status;
}

TgStatus TgFormulaParse(const char *text, int count, const TgParameter *parameters, bool knows_z,
                        TgFormula **formula)
{
  *formula = NULL;
  const size_t length = strlen(text);
  if (length > TG_MAX_FORMULA_LENGTH)
    return TgFail(TG_BAD_INPUT,
                  "the formula is too long: %zu characters, and the limit is %d; give the gap as a profile",
                  length, TG_MAX_FORMULA_LENGTH);
  TgFormula *const made = TgFormulaAllocate((int)length + 1); /* every step has a character of its own */
  char *const plain = malloc(2 * length + 1);
  int *const columns = malloc((2 * length + 1) * sizeof *columns);
  TgStatus status = made && plain && columns ? TG_OK : TgOutOfMemory();
  if (!status) {
    SpellPlainly(text, plain, columns);
    status = ParseWhole(&(Parser){plain, plain, columns, count, parameters, 0, made, knows_z});
  }
  free(plain);
  free(columns);
  if (status) TgFormulaDestroy(made);
  else *formula = made;
  return status;
}
