/* sum     = product {("+" | "-") product}
 * product = factor {("*" | "/") factor}
 * factor  = ("+" | "-") factor | atom ["^" factor]
 * atom    = number | "x" | "pi" | parameter | "(" sum ")" | function "(" sum {"," sum} ")"
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/status.h"
#include "geometry/formula_words.h"
#include "text/number.h"

#define BLANKS " \t\r\n"

typedef struct {
  const char *text, *next;
  const int *columns; /* of the characters of text, as the user wrote it */
  int parameter_count;
  const TgParameter *parameters;
  int nesting;
  TgFormula *formula;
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
  return is_called && TgNameLookUp(name, length, &operation) ? NULL : FindParameter(parser, name, length);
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
  return TgRefuseSymbol(parser->next, Column(parser), expected);
}

static TgStatus CloseBracket(Parser *parser, int opened)
{
  if (!Peek(parser)) return TgFail(TG_BAD_INPUT, "column %d: this '(' is never closed; add a ')'", opened);
  if (Peek(parser) != ')') return RefuseRest(parser, "an operator or ')'");
  Take(parser, 1);
  return TG_OK;
}

static TgStatus ParseBrackets(Parser *parser)
{
  const int opened = Take(parser, 1);
  const TgStatus status = ParseSum(parser);
  return status ? status : CloseBracket(parser, opened);
}

/* mod takes two arguments, and min and max two or more. */
static TgStatus ParseArguments(Parser *parser, TgOperation operation, const char *name, int column)
{
  const int opened = Take(parser, 1), length = TgNameLength(name);
  int count = 1;
  TgStatus status = ParseSum(parser);
  for (; !status && Peek(parser) == ','; count++) {
    Take(parser, 1);
    status = ParseSum(parser);
    if (!status) TgFormulaAppend(parser->formula, operation, column);
  }
  if (!status) status = CloseBracket(parser, opened);
  if (status || count == 2 || (count > 2 && operation != TG_OP_MOD)) return status;
  return TgFail(TG_BAD_INPUT, "column %d: %.*s needs two arguments, as in %.*s(x,0.5)", column, length, name,
                length, name);
}

static TgStatus EmitParameter(Parser *parser, double value, int column)
{
  TgStep *step = TgFormulaAppend(parser->formula, TG_OP_NUMBER, column);
  const TgNumberText size = TgFormatNumber(fabs(value));
  const TgStatus status = TgNumberRead(size.text, column, step->number);
  if (value < 0) fmpq_neg(step->number, step->number);
  return status;
}

static TgStatus ParseName(Parser *parser)
{
  const char *name = parser->next;
  const int length = TgNameLength(name), column = Take(parser, length);
  const TgParameter *parameter = ParameterAt(parser, name, length);
  if (parameter) return EmitParameter(parser, parameter->value, column);
  TgOperation operation;
  if (!TgNameLookUp(name, length, &operation)) return TgRefuseName(name, column);
  if (TgOperandCount(operation) > 0) {
    if (Peek(parser) != '(')
      return TgFail(TG_BAD_INPUT, "column %d: %.*s needs its argument in round brackets, as in %.*s(%s)",
                    column, length, name, length, name, TgOperandCount(operation) == 2 ? "x,0.5" : "2*pi*x");
    if (TgOperandCount(operation) == 2) return ParseArguments(parser, operation, name, column);
    const TgStatus status = ParseBrackets(parser);
    if (status) return status;
  }
  TgFormulaAppend(parser->formula, operation, column);
  return TG_OK;
}

static TgStatus ParseAtom(Parser *parser)
{
  if (Peek(parser) == '(') return ParseBrackets(parser);
  const char *word = parser->next;
  if (TgNameLength(word)) return ParseName(parser);
  if (!TgNumberLength(word)) return TgRefuseSymbol(word, Column(parser), "a number, a name or '('");
  const int column = Take(parser, TgNumberLength(word));
  return TgNumberRead(word, column, TgFormulaAppend(parser->formula, TG_OP_NUMBER, column)->number);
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
    if (TgNameLookUp(name, length, &operation) && !TgIsSwitch(operation))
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

TgStatus TgFormulaParse(const char *text, int count, const TgParameter *parameters, TgFormula **formula)
{
  *formula = NULL;
  const size_t length = strlen(text);
  if (length > TG_MAX_FORMULA_LENGTH)
    return TgFail(TG_BAD_INPUT,
                  "the formula is too long: %zu characters, and the limit is %d; give the gap as a profile",
                  length, TG_MAX_FORMULA_LENGTH);
  TgFormula *made = calloc(1, sizeof *made);
  if (!made) return TgOutOfMemory();
  /* Every step has a character of its own. */
  made->steps = calloc(length + 1, sizeof *made->steps);
  char *const plain = malloc(2 * length + 1);
  int *const columns = malloc((2 * length + 1) * sizeof *columns);
  TgStatus status = made->steps && plain && columns ? TG_OK : TgOutOfMemory();
  if (!status) {
    TgSpellPlainly(text, plain, columns);
    status = ParseWhole(&(Parser){plain, plain, columns, count, parameters, 0, made});
  }
  free(plain);
  free(columns);
  if (status) TgFormulaDestroy(made);
  else *formula = made;
  return status;
}

void TgFormulaDestroy(TgFormula *formula)
{
  if (!formula) return;
  for (int i = 0; i < formula->step_count; i++) fmpq_clear(formula->steps[i].number);
  free(formula->steps);
  free(formula->text);
  free(formula);
}
