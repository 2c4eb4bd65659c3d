#include "app/cli/help.h"

#include <stdio.h>
#include <string.h>

enum { WIDTH = 100, HELP_COLUMN = 28 };

void TgPrintProgramHelp(const TgCommand *const *commands)
{
  puts("thingap: the lubrication series of Stokes flow in a thin periodic gap, its error bounds,\n"
       "and its true errors.\n\n"
       "Usage: [mpiexec -n P] thingap COMMAND [options]\n\n"
       "Commands:");
  for (; *commands; commands++) printf("  %-11s %s\n", (*commands)->name, (*commands)->summary);
  puts("\n\"thingap COMMAND --help\" lists a command's options, and --version prints the version.\n"
       "Exit status: 0 done, 1 the run failed, 2 bad input.");
}

/* Returns the column reached. */
static int PrintWrapped(const char *text, int column)
{
  while (*(text += strspn(text, " "))) {
    const int length = (int)strcspn(text, " ");
    if (column + 1 + length > WIDTH) column = printf("\n%*s", HELP_COLUMN - 1, "") - 1;
    column += printf(" %.*s", length, text);
    text += length;
  }
  return column;
}

static void PrintOption(const TgOption *option)
{
  char usage[80], fallback[120] = "";
  snprintf(usage, sizeof usage, "  -%s %s", option->name, option->placeholder ? option->placeholder : "");
  if (option->fallback) snprintf(fallback, sizeof fallback, "(default: %s)", option->fallback);
  PrintWrapped(fallback, PrintWrapped(option->help, printf("%-*s", HELP_COLUMN - 1, usage)));
  putchar('\n');
}

void TgPrintCommandHelp(const TgCommand *command, const TgGrammar *grammar)
{
  printf("thingap %s: %s\n\n", command->name, command->summary);
  printf("Usage: %sthingap %s%s%s [options]\n\n", grammar->solver ? "[mpiexec -n P] " : "", command->name,
         grammar->operand ? " " : "", grammar->operand ? grammar->operand : "");
  printf("%s\n\nOptions, as -name value, --name value or --name=value:\n", command->description);
  const TgOption *option;
  for (int i = 0; (option = TgGrammarOption(grammar, i)); i++) PrintOption(option);
  if (grammar->solver)
    puts("\nPETSc's options apply too, such as -ksp_monitor, -ksp_view, -pc_type cholesky and -log_view.\n"
         "-degree 4, 6 or 8 sets the elements that -digits uses between smooth walls.");
}

void TgPrintVersion(void)
{
  printf("thingap %s\n", TgVersion());
}
