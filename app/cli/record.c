#include "app/cli/record.h"

#include <math.h>
#include <string.h>

#include "app/cli/petsc_session.h"
#include "app/output/draw.h"
#include "base/status.h"
#include "geometry/curve.h"
#include "geometry/flint_compat.h"
#include "meshes/mesh.h"
#include "text/number.h"
#include "validate/plan.h"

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
  if (TgOptionsOperand(options)) json_object_set_new(values, "input", TgJsonText(TgOptionsOperand(options)));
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

void TgRecordProblem(json_t *record, const TgOptions *options, const TgProblem *problem)
{
  json_t *values = json_object_get(record, "options"), *orders = json_array();
  for (int i = 0; i < problem->orders.count; i++)
    json_array_append_new(orders, json_integer(problem->orders.values[i]));
  if (problem->orders.count) json_object_set(values, "orders", orders);
  json_decref(orders);
  if (problem->eps.count)
    json_object_set_new(values, "eps", TgJsonNumbers(problem->eps.count, problem->eps.values));
  if (problem->channel.gap)
    json_object_set_new(values, "gap", TgJsonText(TgCurveFormula(problem->channel.gap)));
  if (TgOptionGiven(options, "gap") || TgOptionGiven(options, "profile") || TgOptionGiven(options, "vary"))
    json_object_del(values, "a");
  if (TgSettingsFixMesh(&problem->settings)) json_object_del(values, "digits");
}
