#include "app/cli/record.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "app/cli/petsc_session.h"
#include "app/output/channel_text.h"
#include "app/reports/reports.h"
#include "base/status.h"
#include "geometry/curve/curve.h"
#include "geometry/formula/flint_compat.h"
#include "meshes/mesh.h"
#include "study/paper/printed.h"
#include "text/number.h"
#include "validate/problem/channel_options.h"
#include "validate/solve/solution.h"

static bool IsText(const TgOption *option)
{
  return !strcmp(option->placeholder, "FILE") || !strcmp(option->placeholder, "DIR");
}

static json_t *OptionValue(const TgOptions *options, const TgOption *option)
{
  if (!option->placeholder) return json_boolean(TgOptionGiven(options, option->name));
  const char *text = TgOptionText(options, option->name);
  double number;
  if (!text) return NULL;
  if (IsText(option) || TgParseNumber(text, &number)) return TgJsonText(text);
  return number == floor(number) && fabs(number) < 1e15 ? json_integer((json_int_t)number)
                                                        : json_real(number);
}

static json_t *OptionValues(const TgOptions *options)
{
  json_t *values = json_object();
  const TgOption *option;
  for (int i = 0; (option = TgGrammarOption(TgOptionsGrammar(options), i)); i++) {
    json_t *value = strncmp(option->name, "options_file", 12) ? OptionValue(options, option) : NULL;
    if (value) json_object_set_new(values, option->name, value);
  }
  if (!TgOptionsOperand(options)) return values;
  json_object_set_new(values, "input", TgJsonText(TgOptionsOperand(options)));
  /* A batch has no one channel. These are the speeds of its cases of the paper's kind that give none. */
  json_t *speeds = json_pack("{sf sf}", "v0", tg_paper_speeds.bottom, "v1", tg_paper_speeds.top);
  json_object_update_missing(values, speeds);
  json_decref(speeds);
  return values;
}

static json_t *Versions(void)
{
  char mpi[MPI_MAX_LIBRARY_VERSION_STRING];
  int length;
  MPI_Get_library_version(mpi, &length);
  mpi[strcspn(mpi, ",\n")] = '\0';
  return json_pack("{ss ss ss ss ss so}", "thingap", TgVersion(), "petsc", TgPetscVersion(), "hypre",
                   TgHypreVersion(), "gmsh", TgMeshLibraryVersion(), "flint", FLINT_VERSION, "mpi",
                   TgJsonText(mpi));
}

TgStatus TgRecordCreate(const char *command, const TgOptions *options, json_t **record)
{
  *record = json_pack("{si ss so s{} so}", "format_version", TG_FORMAT_VERSION, "command", command, "options",
                      OptionValues(options), "solver_options", "versions", Versions());
  return *record ? TG_OK : TgOutOfMemory();
}

static void PrintWord(FILE *line, const char *word)
{
  static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,:/%";
  const char *quote = *word && !word[strspn(word, plain)] ? "" : "'";
  fprintf(line, " %s", quote);
  for (; *word; word++)
    if (*word == '\'') fputs("'\\''", line);
    else fputc((unsigned char)*word < ' ' ? ' ' : *word, line);
  fputs(quote, line);
}

TgStatus TgRecordCommandLine(json_t *record, const char *command, int count, char *const *words)
{
  char *text = NULL;
  size_t size;
  FILE *line = open_memstream(&text, &size);
  if (!line) return TgOutOfMemory();
  fprintf(line, "thingap %s", command);
  /* Run again, it is to take its results from the store. */
  for (int i = 0; i < count; i++)
    if (strcmp(words[i], "-fresh") != 0 || (i + 1 < count && TgTruthOf(words[i + 1]) >= 0))
      PrintWord(line, words[i]);
  const bool failed = fclose(line) || json_object_set_new(record, "command_line", TgJsonText(text));
  free(text);
  return failed ? TgOutOfMemory() : TG_OK;
}

static bool IsVaried(const json_t *record, const char *name)
{
  const json_t *names = json_object_get(record, "varied");
  for (size_t i = 0; i < json_array_size(names); i++)
    if (!strcmp(json_string_value(json_array_get(names, i)), name)) return true;
  return false;
}

/* The two ends of a list of eps stand for all of it. */
static void RecordSubject(json_t *record, const TgProblem *problem)
{
  const TgList eps = problem->eps;
  TgCase ends[2];
  for (int i = 0; i < 2; i++)
    ends[i] = (TgCase){.channel = problem->channel,
                       .scales = problem->scales,
                       .eps = eps.count ? eps.values[i * (eps.count - 1)] : problem->own_eps};
  TgRecordSubject(record, 2, ends);
}

static void RecordChannel(json_t *record, const TgOptions *options, const TgProblem *problem)
{
  json_t *values = json_object_get(record, "options");
  const TgSpeeds speeds = TgChannelGivenSpeeds(&problem->channel);
  if (!IsVaried(record, "v0")) json_object_set_new(values, "v0", json_real(speeds.bottom));
  if (!IsVaried(record, "v1")) json_object_set_new(values, "v1", json_real(speeds.top));
  if (!TgHasSineGap(options) || IsVaried(record, "a")) json_object_del(values, "a");
  if (!json_object_get(record, "formulas")) /* as they were typed */
    json_object_set_new(record, "formulas",
                        json_pack("{sO* sO* sO*}", "gap", json_object_get(values, "gap"), "top",
                                  json_object_get(values, "top"), "bottom",
                                  json_object_get(values, "bottom")));
  if (!problem->is_member) RecordSubject(record, problem);
  if (problem->measured && problem->measured->filtered)
    json_object_set_new(record, "filter", TgJsonText(problem->measured->filter_note));
  if (!problem->is_member) TgRecordWalls(values, &problem->channel);
  if (problem->is_member && problem->own_eps > 0 && !TgOptionGiven(options, "eps"))
    json_object_del(values, "eps");
  if (problem->scales.height > 0 && !problem->is_member)
    json_object_set_new(record, "height_m", json_real(problem->scales.height));
}

void TgRecordProblem(json_t *record, const TgOptions *options, const TgProblem *problem)
{
  json_t *values = json_object_get(record, "options"), *orders = json_array();
  for (int i = 0; i < problem->orders.count; i++)
    json_array_append_new(orders, json_integer(problem->orders.values[i]));
  if (problem->orders.count) json_object_set(values, "orders", orders);
  json_decref(orders);
  if (problem->eps.count)
    json_object_set_new(values, "eps", TgJsonNumbers(problem->eps.count, problem->eps.values));
  if (problem->settings.digits) json_object_set_new(values, "digits", json_integer(problem->settings.digits));
  if (problem->channel.gap) RecordChannel(record, options, problem);
  if (TgSettingsFixMesh(&problem->settings)) json_object_del(values, "digits");
}
