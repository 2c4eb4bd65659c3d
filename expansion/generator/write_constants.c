/* Run by the build: computes the universal constants, and writes them as the C source of
 * tg_universal_constants, so that a bound never waits for them. */
#include <stdio.h>

#include "expansion/constants.h"

static void WriteSet(FILE *source, const TgConstantSet *set)
{
  (void)fprintf(source, "   {{%a, %a, %a}, {%a, %a}},\n", set->before[0], set->before[1], set->before[2],
                set->after[0], set->after[1]);
}

static void WriteSource(FILE *source, const TgConstants *constants)
{
  (void)fputs(
      "/* Written by expansion/generator/write_constants.c. */\n#include \"expansion/constants.h\"\n\n"
      "const TgConstants tg_universal_constants[TG_CONSTANTS_COUNT] = {\n",
      source);
  for (int k = 0; k < TG_CONSTANTS_COUNT; k++) {
    (void)fprintf(source, "  {%d,\n", constants[k].dimension);
    WriteSet(source, &constants[k].kappa);
    WriteSet(source, &constants[k].K);
    WriteSet(source, &constants[k].K_tilde);
    (void)fprintf(source, "   %a, %a},\n", constants[k].rho, constants[k].theta);
  }
  (void)fputs("};\n", source);
}

int main(int argc, char **argv)
{
  TgConstants constants[TG_CONSTANTS_COUNT];
  if (argc != 2 || TgConstantsCompute(TG_CONSTANTS_COUNT - 1, constants)) {
    (void)fprintf(stderr, "write_constants: %s\n", argc != 2 ? "give the file to write" : TgLastError());
    return 1;
  }
  FILE *source = fopen(argv[1], "w");
  if (source) WriteSource(source, constants);
  if (source && !(ferror(source) | fclose(source))) return 0;
  perror(argv[1]);
  (void)remove(argv[1]);
  return 1;
}
