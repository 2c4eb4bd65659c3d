#include "app/output/answer_tables.h"

#include <math.h>

#include "app/batch/case_table.h"
#include "app/batch/series_cache.h"
#include "app/output/phrase.h"

typedef struct {
  const char *folder, *name;
  bool named;
  TgResults results;
  TgCaseTable table; /* made at the first row, which names its columns */
  bool is_open;
  TgStatus status;
} Writer;

enum { HEADER_SIZE = 1024 };

static void Open(Writer *writer, bool has_model, int count, const TgNamedValues *parts)
{
  char header[HEADER_SIZE], *end = header + sprintf(header, "eps%s", has_model ? ",model" : "");
  for (const TgNamedValues *part = parts; part < parts + count; part++)
    for (int i = 0; i < part->count; i++) end += sprintf(end, ",%s", part->items[i].name);
  writer->is_open = true;
  writer->status = TgCaseTableCreate(writer->folder, writer->name, header, writer->named,
                                     writer->results.count, writer->results.cases, &writer->table);
}

/* model may be NULL. */
static void WriteRow(Writer *writer, const TgCase *item, const char *model, int count,
                     const TgNamedValues *parts)
{
  if (!writer->is_open) Open(writer, model != NULL, count, parts);
  if (writer->status) return;
  TgCaseTableStartRow(writer->table, item);
  TgCsvNumber(writer->table.csv, item->eps);
  if (model) TgCsvText(writer->table.csv, model);
  for (const TgNamedValues *part = parts; part < parts + count; part++)
    for (int i = 0; i < part->count; i++) TgCsvNumberOrEmpty(writer->table.csv, part->items[i].value);
  TgCaseTableEndRow(writer->table, item);
}

static TgStatus Finish(Writer *writer, TgStatus status)
{
  return TgCaseTableFinish(&writer->table, status ? status : writer->status);
}

static TgPhrase ModelName(int order)
{
  return order > 0 ? TgPhraseOf("order%d", order) : TgPhraseOf("%s", order ? "stokes" : "reynolds");
}

static bool HasResult(const TgOutcome *outcome)
{
  return outcome->state == TG_CASE_DONE || outcome->state == TG_CASE_INACCURATE;
}

/* Where no comparison is stored, what the summary tells. */
static TgFlowModel StokesModel(const TgCase *item, const TgOutcome *outcome)
{
  if (outcome->comparison.count) return outcome->comparison.models[0];
  TgFlowModel stokes = TgUnknownModel(TG_STOKES_MODEL);
  stokes.quantities.Q = outcome->summary.Q;
  stokes.quantities.shear_bottom = outcome->summary.shear_bottom;
  if (TgChannelHasFlatBottom(&item->channel)) stokes.quantities.drag = outcome->summary.shear_bottom;
  return stokes;
}

static void WriteModel(Writer *writer, const TgCase *item, TgFlowModel model)
{
  WriteRow(writer, item, ModelName(model.order).text, 2,
           (const TgNamedValues[]){TgNameQuantities(&item->channel, &model.quantities),
                                   TgNameRelativeErrors(model.relative)});
}

static TgStatus WriteQuantities(Writer writer)
{
  for (int i = 0; i < writer.results.count; i++) {
    const TgCase *item = &writer.results.cases[i];
    const TgOutcome *outcome = &writer.results.outcomes[i];
    if (!HasResult(outcome)) continue;
    WriteModel(&writer, item, StokesModel(item, outcome));
    if (!outcome->comparison.count) WriteModel(&writer, item, TgUnknownModel(0));
    for (int j = 1; j < outcome->comparison.count; j++)
      WriteModel(&writer, item, outcome->comparison.models[j]);
  }
  return Finish(&writer, TG_OK);
}

static TgNamedValues Verdict(const TgCase *item, const TgOutcome *outcome)
{
  if (!outcome->comparison.count) return TgNameVerdict(NULL);
  const TgVerdict verdict =
      TgJudge(&outcome->comparison, &item->channel.drive, outcome->summary.fe_error, item->tolerance);
  return TgNameVerdict(&verdict);
}

static TgStatus WriteVerdicts(Writer writer)
{
  for (int i = 0; i < writer.results.count; i++)
    if (HasResult(&writer.results.outcomes[i]))
      WriteRow(&writer, &writer.results.cases[i], NULL, 1,
               (const TgNamedValues[]){Verdict(&writer.results.cases[i], &writer.results.outcomes[i])});
  return Finish(&writer, TG_OK);
}

static void WriteSiModel(Writer *writer, const TgCase *item, TgFlowModel model, double p_norm)
{
  const TgNamedValues values =
      TgNameSiQuantities(&item->channel, item->scales, item->eps, &model.quantities, p_norm);
  WriteRow(writer, item, ModelName(model.order).text, 1, &values);
}

/* outcome may be NULL. */
static TgStatus WriteSiCase(Writer *writer, TgSeriesCache *cache, const TgCase *item,
                            const TgOutcome *outcome)
{
  TgSeries *series = NULL;
  TgFlowModel reynolds = TgUnknownModel(0);
  double p_norm = 0;
  TgStatus status = TgSeriesCacheGet(cache, item, &series);
  if (!status) status = TgSeriesQuantities(series, item->eps, 0, &reynolds.quantities);
  if (!status) status = TgReynoldsPressureNorm(series, &p_norm);
  if (status) return status;
  WriteSiModel(writer, item, reynolds, p_norm);
  if (outcome) WriteSiModel(writer, item, StokesModel(item, outcome), outcome->summary.p_norm);
  return TG_OK;
}

static TgStatus WriteSi(Writer writer)
{
  TgSeriesCache cache = {0};
  TgStatus status = TG_OK;
  for (int i = 0; i < writer.results.count && !status; i++) {
    const TgOutcome *outcome = writer.results.outcomes ? &writer.results.outcomes[i] : NULL;
    if (writer.results.cases[i].scales.viscosity > 0 && (!outcome || HasResult(outcome)))
      status = WriteSiCase(&writer, &cache, &writer.results.cases[i], outcome);
  }
  TgSeriesCacheClear(&cache);
  return Finish(&writer, status);
}

static Writer WriterOf(const char *folder, const char *name, TgResults results, bool named)
{
  return (Writer){.folder = folder, .name = name, .named = named, .results = results};
}

TgStatus TgWriteAnswerTables(const char *folder, TgResults results, bool named)
{
  TgStatus status = WriteQuantities(WriterOf(folder, "quantities.csv", results, named));
  if (!status) status = WriteVerdicts(WriterOf(folder, "verdict.csv", results, named));
  return status ? status : WriteSi(WriterOf(folder, "si.csv", results, named));
}

TgStatus TgWriteReynoldsSi(const char *folder, TgResults results)
{
  return WriteSi(WriterOf(folder, "si.csv", (TgResults){results.count, results.cases, NULL}, false));
}

static json_t *AddValues(json_t *record, TgNamedValues values)
{
  for (int i = 0; i < values.count; i++)
    json_object_set_new(record, values.items[i].name, TgJsonNumber(values.items[i].value));
  return record;
}

void TgRecordAnswers(json_t *summary, const TgCase *item, const TgOutcome *outcome)
{
  const TgFlowModel *models = outcome->comparison.models;
  AddValues(summary, TgNameQuantities(&item->channel, &models[0].quantities));
  json_t *reynolds = AddValues(json_object(), TgNameQuantities(&item->channel, &models[1].quantities));
  json_object_set_new(summary, "reynolds", AddValues(reynolds, TgNameRelativeErrors(models[1].relative)));
  json_object_set_new(summary, "verdict", AddValues(json_object(), Verdict(item, outcome)));
}
