/* VTK's XML format with raw appended data: each array is its size in bytes, then its values. The point arrays
 * come last, so that every chunk of samples can be written into its place in each of them. */
#include "app/output/vtu.h"

#include "base/parallel/parallel.h"
#include "base/status.h"
#include "text/file.h"
#include "text/phrase.h"

#include <math.h>

enum { FLOW_ARRAYS = 7, ERROR_ARRAYS = 4, VTK_LAGRANGE_TRIANGLE = 69 };

static const char *const field_names[FLOW_ARRAYS] = {"u", "v", "omega", "p", "tau", "gamma", "psi"};

typedef struct {
  TgFile *file;
  const TgMesh *mesh;
  const TgSolveSettings *settings;
  off_t point_data; /* where the first point array starts in the file */
  bool lost_place, has_nan;
} Vtu;

static int ArrayCount(const Vtu *vtu)
{
  return FLOW_ARRAYS + ERROR_ARRAYS * vtu->settings->order_count;
}

static TgPhrase ArrayName(const Vtu *vtu, int array)
{
  if (array < FLOW_ARRAYS) return TgPhraseOf("%s", field_names[array]);
  const int error = array - FLOW_ARRAYS;
  return TgPhraseOf("%s_err_%d", field_names[error % ERROR_ARRAYS],
                    vtu->settings->orders[error / ERROR_ARRAYS]);
}

static double ArrayValue(const TgChunk *chunk, int array, size_t point)
{
  const TgFlowPoint *flow = &chunk->flow[point];
  if (array < FLOW_ARRAYS)
    return (double[]){
        flow->u, flow->v, flow->omega, flow->p, flow->tau, flow->gamma, chunk->psi[point]}[array];
  const TgFields *error = &chunk->errors[point * chunk->order_count + (array - FLOW_ARRAYS) / ERROR_ARRAYS];
  return (double[]){error->u, error->v, error->omega, error->p}[(array - FLOW_ARRAYS) % ERROR_ARRAYS];
}

static void DeclareArray(TgFile *file, const char *type, const char *name, int components, size_t bytes,
                         size_t *offset)
{
  TgFilePrint(
      file,
      "<DataArray type=\"%s\" Name=\"%s\" NumberOfComponents=\"%d\" format=\"appended\" offset=\"%zu\"/>\n",
      type, name, components, *offset);
  *offset += sizeof(uint64_t) + bytes;
}

static void WriteHeader(const Vtu *vtu)
{
  const size_t nodes = vtu->mesh->node_count, cells = vtu->mesh->element_count;
  const uint16_t one = 1;
  size_t offset = 0;
  TgFilePrint(
      vtu->file,
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"%sEndian\" "
      "header_type=\"UInt64\">\n<UnstructuredGrid>\n<Piece NumberOfPoints=\"%zu\" "
      "NumberOfCells=\"%zu\">\n<Points>\n",
      *(const uint8_t *)&one ? "Little" : "Big", nodes, cells);
  DeclareArray(vtu->file, "Float64", "Points", 3, 3 * nodes * sizeof(double), &offset);
  TgFilePrint(vtu->file, "</Points>\n<Cells>\n");
  DeclareArray(vtu->file, "Int32", "connectivity", 1, cells * sizeof(TgElement), &offset);
  DeclareArray(vtu->file, "Int64", "offsets", 1, cells * sizeof(int64_t), &offset);
  DeclareArray(vtu->file, "UInt8", "types", 1, cells, &offset);
  TgFilePrint(vtu->file, "</Cells>\n<PointData Scalars=\"omega\" Vectors=\"velocity\">\n");
  for (int array = 0; array < ArrayCount(vtu); array++)
    DeclareArray(vtu->file, "Float64", ArrayName(vtu, array).text, 1, nodes * sizeof(double), &offset);
  DeclareArray(vtu->file, "Float64", "velocity", 3, 3 * nodes * sizeof(double), &offset);
  TgFilePrint(vtu->file, "</PointData>\n</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_");
}

static void WriteSize(TgFile *file, uint64_t bytes)
{
  TgFileWrite(file, &bytes, sizeof bytes);
}

static void WriteMesh(TgFile *file, const TgMesh *mesh)
{
  const size_t nodes = mesh->node_count, cells = mesh->element_count;
  WriteSize(file, 3 * nodes * sizeof(double));
  for (size_t i = 0; i < nodes; i++)
    TgFileWrite(file, (double[]){mesh->nodes[i].x, mesh->nodes[i].y, 0}, 3 * sizeof(double));
  WriteSize(file, cells * sizeof(TgElement));
  TgFileWrite(file, mesh->elements, cells * sizeof(TgElement));
  WriteSize(file, cells * sizeof(int64_t));
  for (size_t i = 1; i <= cells; i++)
    TgFileWrite(file, &(int64_t){(int64_t)i * TG_ELEMENT_NODES}, sizeof(int64_t));
  WriteSize(file, cells);
  for (size_t i = 0; i < cells; i++) TgFileWrite(file, &(uint8_t){VTK_LAGRANGE_TRIANGLE}, 1);
}

/* Goes to the chunk's place in an array. Those before it have one component. */
static void SeekChunk(Vtu *vtu, const TgChunk *chunk, int array, size_t components)
{
  const size_t bytes = vtu->mesh->node_count * sizeof(double), start = array * (sizeof(uint64_t) + bytes);
  const size_t done = chunk->first ? sizeof(uint64_t) + components * chunk->first * sizeof(double) : 0;
  if (fseeko(TgFileStream(vtu->file), vtu->point_data + (off_t)(start + done), SEEK_SET))
    vtu->lost_place = true;
  if (!done) WriteSize(vtu->file, components * bytes);
}

static void WriteChunk(const TgChunk *chunk, void *context)
{
  Vtu *vtu = context;
  for (int array = 0; array < ArrayCount(vtu); array++) {
    SeekChunk(vtu, chunk, array, 1);
    for (size_t i = 0; i < chunk->count; i++) {
      const double value = ArrayValue(chunk, array, i);
      if (isnan(value) && array < FLOW_ARRAYS) vtu->has_nan = true;
      TgFileWrite(vtu->file, &value, sizeof value);
    }
  }
  SeekChunk(vtu, chunk, ArrayCount(vtu), 3);
  for (size_t i = 0; i < chunk->count; i++)
    TgFileWrite(vtu->file, (double[]){chunk->flow[i].u, chunk->flow[i].v, 0}, 3 * sizeof(double));
}

static TgStatus Begin(Vtu *vtu, const char *folder)
{
  const TgStatus status = TgFileCreate(folder, "fields.vtu", &vtu->file);
  if (status) return status;
  WriteHeader(vtu);
  WriteMesh(vtu->file, vtu->mesh);
  vtu->point_data = ftello(TgFileStream(vtu->file));
  return TG_OK;
}

/* The last chunk ended at the end of the last array. */
static TgStatus Finish(const Vtu *vtu, TgStatus status)
{
  if (!vtu->file) return status;
  TgFilePrint(vtu->file, "\n</AppendedData>\n</VTKFile>\n");
  if (!status && vtu->has_nan) status = TgFail(TG_FAILED, "fields.vtu: a field is not a number");
  if (!status && vtu->lost_place && !ferror(TgFileStream(vtu->file)))
    status = TgFail(TG_FAILED, "fields.vtu: cannot seek in the file");
  return TgFileFinish(vtu->file, status);
}

TgStatus TgWriteVtu(const TgSolved *solved, const TgMesh *mesh, const char *folder)
{
  Vtu vtu = {.mesh = mesh, .settings = solved->settings};
  TgPoints points;
  TgStatus status = TgPointsAllocate(mesh->node_count, &points);
  for (size_t i = 0; i < points.count && !status; i++)
    TgMeshNodePlace(mesh, (int32_t)i, &points.x[i], &points.s[i]);
  if (!status && TgSolvedWrites(solved)) status = Begin(&vtu, folder);
  status = TgSampleInChunks(status, solved, points, (TgExtras){true, true}, WriteChunk, &vtu);
  TgPointsFree(&points);
  return TgAgree(solved->comm, Finish(&vtu, status));
}
