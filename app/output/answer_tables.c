#include "app/output/answer_tables.h"

#include "app/batch/case_table.h"
#include "app/batch/series_cache.h"

typedef struct {
  const char *folder, *name;
  bool named;
  TgResults results;
  TgCaseTable table; /* made at the first row, which names its columns */
  bool is_open;
  TgStatus status;
} Writer;

/* model may be NULL. */
static TgNamedRow StartRow(const TgCase *item, const TgFlowModel *model)
{
  TgNamedRow row = {0};
  TgNameNumber(&row, "eps", item->eps);
  if (model) TgNameModel(&row, model->order);
  return row;
}

static void WriteRow(Writer *writer, const TgCase *item, const TgNamedRow *row)
{
  if (!writer->is_open)
    writer->status = TgCaseTableCreate(writer->folder, writer->name, TgHeaderOf(row).text, writer->named,
                                       writer->results.count, writer->results.cases, &writer->table);
  writer->is_open = true;
  if (writer->status) return;
  TgCaseTableStartRow(writer->table, item);
  TgCsvNamed(writer->table.csv, row);
  TgCaseTableEndRow(writer->table, item);
}

static TgStatus Finish(Writer *writer, TgStatus status)
{
  return TgCaseTableFinish(&writer->table, status ? status : writer->status);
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
  TgNamedRow row = StartRow(item, &model);
  TgNameQuantities(&row, &item->channel, &model.quantities);
  TgNameRelativeErrors(&row, model.relative);
  WriteRow(writer, item, &row);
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

static void NameVerdict(TgNamedRow *row, const TgCase *item, const TgOutcome *outcome)
{
  TgVerdict verdict;
  if (outcome->comparison.count)
    verdict = TgJudge(&outcome->comparison, &item->channel.drive, outcome->summary.fe_error, item->tolerance);
  TgNameVerdict(row, outcome->comparison.count ? &verdict : NULL);
}

static TgStatus WriteVerdicts(Writer writer, const TgGuarantee *guarantees)
{
  for (int i = 0; i < writer.results.count; i++) {
    const TgCase *item = &writer.results.cases[i];
    if (!HasResult(&writer.results.outcomes[i])) continue;
    TgNamedRow row = StartRow(item, NULL);
    NameVerdict(&row, item, &writer.results.outcomes[i]);
    if (guarantees) TgNameGuarantee(&row, &guarantees[i]);
    WriteRow(&writer, item, &row);
  }
  return Finish(&writer, TG_OK);
}

static void WriteSiModel(Writer *writer, const TgCase *item, TgFlowModel model, double p_norm)
{
  TgNamedRow row = StartRow(item, &model);
  TgNameSiQuantities(&row, &item->channel, item->scales, item->eps, &model.quantities, p_norm);
  WriteRow(writer, item, &row);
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

TgStatus TgWriteAnswerTables(const char *folder, TgResults results, bool named, const TgGuarantee *guarantees)
{
  TgStatus status = WriteQuantities(WriterOf(folder, "quantities.csv", results, named));
  if (!status) status = WriteVerdicts(WriterOf(folder, "verdict.csv", results, named), guarantees);
  return status ? status : WriteSi(WriterOf(folder, "si.csv", results, named));
}

TgStatus TgWriteReynoldsSi(const char *folder, TgResults results)
{
  return WriteSi(WriterOf(folder, "si.csv", (TgResults){results.count, results.cases, NULL}, false));
}

void TgRecordAnswers(json_t *summary, const TgCase *item, const TgOutcome *outcome)
{
  const TgFlowModel *models = outcome->comparison.models;
  TgNamedRow stokes = {0}, reynolds = {0}, verdict = {0};
  TgNameQuantities(&stokes, &item->channel, &models[0].quantities);
  TgNameQuantities(&reynolds, &item->channel, &models[1].quantities);
  TgNameRelativeErrors(&reynolds, models[1].relative);
  NameVerdict(&verdict, item, outcome);
  json_object_update_new(summary, TgJsonNamed(&stokes));
  json_object_set_new(summary, "reynolds", TgJsonNamed(&reynolds));
  json_object_set_new(summary, "verdict", TgJsonNamed(&verdict));
}
