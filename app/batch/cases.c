#include "app/batch/cases.h"

#include <inttypes.h>
#include <string.h>

#include "study/paper/printed.h"
#include "text/arrays.h"
#include "text/number.h"
#include "text/status.h"
#include "text/words.h"

/* ---- The list ---- */

TgStatus TgCheckCaseCount(int64_t count)
{
  if (count <= TG_MAX_CASES) return TG_OK;
  return TgFail(TG_BAD_INPUT, "%" PRId64 " cases, counting each eps, exceed the limit of %d; split the run",
                count, TG_MAX_CASES);
}

/* Walls are read once, since a fit or a map can take far longer than a solve. */
static TgStudy *FindPartner(TgCaseList *list, const TgOptions *options)
{
  const TgPhrase walls = TgPhraseOf("%" PRIx64, TgDigestOfWalls(options));
  if (!list->firsts) list->firsts = json_object();
  const json_t *const first = json_object_get(list->firsts, walls.text);
  if (!first) json_object_set_new(list->firsts, walls.text, json_integer(list->count));
  return list->count ? list->cases[json_integer_value(first)].study : NULL;
}

TgStatus TgAddCases(TgCaseList *list, const char *name, const TgOptions *options)
{
  TgCase item = {.name = name ? strdup(name) : NULL, .is_first = true};
  TgStatus status = name && !item.name ? TgOutOfMemory()
                                       : TgStudyOfOptions(options, FindPartner(list, options), &item.study);
  const TgList eps = status ? (TgList){0} : TgStudyRequest(item.study).eps;
  if (!status) status = TgCheckCaseCount(list->count + eps.count);
  if (!status)
    status = TgGrow(&list->cases, sizeof item, (size_t)list->count + (size_t)eps.count, &list->room);
  TgResult *described = NULL;
  if (!status) status = TgStudyTable(item.study, "cases", &described);
  if (!list->described) list->described = TgResultCreate();
  TgAddRows(list->described, described, NULL);
  TgResultDestroy(described);
  for (int i = 0; i < eps.count && !status; i++) {
    item.eps = eps.values[i];
    list->cases[list->count++] = item;
    item.is_first = false;
  }
  if (item.is_first) TgStudyDestroy(item.study);
  if (item.is_first) free(item.name);
  return TgResultFinish(&list->described, status);
}

void TgCaseListClear(TgCaseList *list)
{
  for (TgCase *item = list->cases; item < list->cases + list->count; item++) {
    TgResultDestroy(item->numbers);
    if (item->is_first) TgStudyDestroy(item->study);
    if (item->is_first) free(item->name);
  }
  free(list->cases);
  TgResultDestroy(list->described);
  json_decref(list->firsts);
  *list = (TgCaseList){0};
}

/* ---- A family ---- */

enum { MAX_VARIED = 2 };

typedef struct {
  char name[TG_NAME_SIZE];
  const TgOption *option; /* NULL for a parameter of a wall */
  const char *unit;       /* that its values are in; "" if they had none */
  TgList values;
} Variation;

typedef struct {
  int count;
  Variation varied[MAX_VARIED];
} Family;

static TgStatus RefuseName(const TgOptions *options, const char *name)
{
  if (!strcmp(name, "eps")) return TgFail(TG_BAD_INPUT, "give the values of eps as a list, with -eps");
  TgSetLastError("no wall's formula or vertex holds %s, and it is none of these options:", name);
  for (const TgOption *option = tg_options; option->name; option++)
    if (option->varies && (option->uses & options->use)) TgSetLastError("%s %s", TgLastError(), option->name);
  return TG_BAD_INPUT;
}

static TgStatus ReadValues(const TgOptions *options, const char *text, Variation *variation)
{
  const bool is_parameter = TgIsParameter(options, variation->name);
  const TgOption *const option = is_parameter ? NULL : TgFindOption(options->use, variation->name);
  if (!is_parameter && !(option && option->varies)) return RefuseName(options, variation->name);
  variation->option = option;
  const char *si = option ? option->si : "m";
  bool has_units = false;
  TgStatus status = si ? TgParseQuantities(text, si, &variation->values, &has_units)
                       : TgParseList(text, TG_SPACED_EVENLY, &variation->values);
  if (status && option && option->si_too)
    status = TgParseQuantities(text, si = option->si_too, &variation->values, &has_units);
  variation->unit = has_units ? si : "";
  return status;
}

static TgStatus AddVariation(const TgOptions *options, const TgAssignment *item, Family *family)
{
  if (!*item->name) return TgFail(TG_BAD_INPUT, "\"%.60s\" is not of the form NAME=LO:HI:N", item->text);
  if (family->count == MAX_VARIED)
    return TgFail(TG_BAD_INPUT, "at most %d names make a grid; list more cases in a batch file", MAX_VARIED);
  if (family->count && !strcmp(family->varied[0].name, item->name))
    return TgFail(TG_BAD_INPUT, "%s is varied twice", item->name);
  Variation *const variation = &family->varied[family->count++];
  memcpy(variation->name, item->name, TG_NAME_SIZE);
  char *const text = strndup(item->value, item->value_length);
  const TgStatus status = text ? ReadValues(options, text, variation) : TgOutOfMemory();
  free(text);
  return status;
}

/* For a member's name: six digits where they tell it from its neighbours. */
static TgNumberText ShownValue(TgList values, int index)
{
  const TgNumberText rounded = TgFormatRounded(values.values[index], 6);
  for (int i = index - 1; i <= index + 1; i += 2)
    if (i >= 0 && i < values.count && !strcmp(TgFormatRounded(values.values[i], 6).text, rounded.text))
      return TgFormatNumber(values.values[index]);
  return rounded;
}

static TgStatus SetValue(const Variation *variation, int index, TgOptions *member, TgPhrase *name)
{
  const TgNumberText number = TgFormatNumber(variation->values.values[index]);
  const char *const unit = variation->unit;
  *name = TgPhraseOf("%s%s%s = %s%s%s", name->text, *name->text ? ", " : "", variation->name,
                     ShownValue(variation->values, index).text, *unit ? " " : "", unit);
  const TgStatus status = TgOptionsAddLabel(member, variation->name, number.text);
  if (status) return status;
  if (variation->option)
    return TgOptionsSet(member, variation->name, TgPhraseOf("%s%s", number.text, unit).text, NULL);
  return TgOptionsSet(member, "set", TgPhraseOf("%s=%s%s", variation->name, number.text, unit).text, NULL);
}

static TgStatus AddMember(TgCaseList *list, const TgOptions *options, const Family *family,
                          const int *indices)
{
  TgOptions member;
  TgPhrase name = {""};
  TgStatus status = TgOptionsCopy(options, options->use, &member);
  for (int i = 0; i < MAX_VARIED && i < family->count && !status; i++)
    status = SetValue(&family->varied[i], indices[i], &member, &name);
  if (!status) status = TgAddCases(list, name.text, &member);
  if (status) TgSetLastError("%s (at -vary %s)", TgLastError(), name.text);
  TgOptionsClear(&member);
  return status;
}

static TgStatus AddMembers(TgCaseList *list, const TgOptions *options, const Family *family)
{
  const int inner = family->count > 1 ? family->varied[1].values.count : 1,
            members = family->varied[0].values.count * inner;
  TgStatus status = TG_OK;
  for (int i = 0; i < members && !status; i++) {
    status = AddMember(list, options, family, (const int[]){i / inner, i % inner});
    if (!status && i == 0) status = TgOptionBlame(TgCheckCaseCount((int64_t)list->count * members), "vary");
    if (!status) status = TgProgressReport("%d of %d members are checked", i + 1, members);
  }
  return status;
}

/* A member whose corners vanish, or whose two speeds agree, would be a belt among rigid walls. */
static bool MixesFrames(const TgResult *cases)
{
  size_t riding = 0;
  for (size_t row = 0; row < TgRowCount(cases); row++) riding += TgCell(cases, "frame_speed", row) != 0;
  return riding > 0 && riding < TgRowCount(cases);
}

TgStatus TgAddFamily(TgCaseList *list, const TgOptions *options, json_t *names)
{
  Family family = {0};
  const char *text = TgOptionText(options, "vary");
  TgStatus status = TG_OK;
  for (TgAssignment item; !status && TgNextAssignment(&text, &item);)
    status = AddVariation(options, &item, &family);
  if (!status && !family.count) status = TgFail(TG_BAD_INPUT, "needs a value of the form NAME=LO:HI:N");
  status = TgOptionBlame(status, "vary");
  if (!status) status = AddMembers(list, options, &family);
  if (!status && MixesFrames(list->described) && !TgOptionGiven(options, "motion")) {
    TgOptions rigid;
    TgCaseListClear(list);
    status = TgOptionsCopy(options, options->use, &rigid);
    if (!status) status = TgOptionsSet(&rigid, "motion", "rigid", NULL);
    if (!status) status = AddMembers(list, &rigid, &family);
    TgOptionsClear(&rigid);
  }
  for (int i = 0; i < family.count; i++) {
    json_array_append_new(names, json_string(family.varied[i].name));
    free(family.varied[i].values.values);
  }
  return status;
}

/* ---- One case ---- */

bool TgCaseIs(const TgCase *item, const char *status)
{
  return !strcmp(TgCellText(item->numbers, "status", 0), status);
}

/* The message goes without the eps that it may start with, which the case's label has. */
static void PutStatus(TgResult *numbers, TgStatus status, const char *message)
{
  const char *const colon = strstr(message, ": ");
  TgPutText(numbers, "status", status == TG_OK ? "done" : status == TG_INACCURATE ? "inaccurate" : "failed");
  TgPutText(numbers, "message", !status ? "" : colon && !strncmp(message, "eps = ", 6) ? colon + 2 : message);
  TgPutText(numbers, "build", TgBuildName());
}

static TgStatus TakeNumbers(const TgCase *item, const TgSolution *solution, TgResult **numbers)
{
  TgResult *probe = NULL;
  TgStatus status = TgSolutionNumbers(solution, numbers);
  if (!status && item->has_probe)
    status = TgSolutionProbes(solution, 1, &(double){TG_PAPER_POINT_X}, &(double){TG_PAPER_POINT_S}, &probe);
  TgSetPart(*numbers, "probe", probe);
  return TgResultFinish(numbers, status);
}

TgResult *TgCaseSolve(MPI_Comm comm, const TgCase *item)
{
  TgSolution *solution = NULL;
  TgResult *numbers = NULL;
  TgStatus status = TgStudySetCommunicator(TgCaseStudy(item), comm);
  if (!status) status = TgStudySolve(item->study, TG_GOAL_ERRORS, &solution);
  const TgOutcome accuracy = TgKeepOutcome(status);
  if (solution) status = TakeNumbers(item, solution, &numbers);
  if (!numbers) TgAddRow(numbers = TgResultCreate());
  status = TgRecall(&accuracy, status);
  PutStatus(numbers, status, TgLastError());
  TgSolutionDestroy(solution);
  (void)TgStudyUnsetCommunicator(item->study);
  return numbers;
}

TgPhrase TgCaseLabel(const char *name, double eps)
{
  const bool is_named = name && *name;
  TgPhrase label =
      TgPhraseOf("%s%seps = %.6g", TgPhraseStart(is_named ? name : "", 80).text, is_named ? ", " : "", eps);
  for (char *c = label.text; *c; c++)
    if ((unsigned char)*c < ' ') *c = ' ';
  return label;
}
