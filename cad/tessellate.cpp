#include <fmt/core.h>

#include <BRepMesh_IncrementalMesh.hxx>
#include <BRepTools.hxx>
#include <Precision.hxx>
#include <algorithm>
#include <cmath>

#include "cad/limits.hpp"
#include "cad/model.hpp"
#include "cad/patches.hpp"

namespace tessera::cad {
namespace {

/// The default tolerance, as a share of the model's diagonal.
constexpr double kModelShare = 1.0 / 2000;
/// A small body in a large model is meshed to this share of its own diagonal.
constexpr double kBodyShare = 1.0 / 1000;
/// In radians. Open CASCADE halves it along edges, so a circle has 51 sides and 0.25% too little area.
constexpr double kAngle = 0.25;
/// However coarse the tolerance, a circle keeps 13 sides.
constexpr double kCoarsestAngle = 1;

double diagonal(const Bnd_Box& box) { return std::sqrt(box.SquareExtent()); }

/// To 1, 2 or 5 times a power of ten, so that a small change to a model seldom changes all its triangles.
double rounded_down(double value) {
  const double exponent = std::floor(std::log10(value));
  const double power = std::pow(10, std::abs(exponent));
  const double leading = exponent < 0 ? value * power : value / power;
  const double digit = leading >= 5 ? 5 : leading >= 2 ? 2 : 1;
  return exponent < 0 ? digit / power : digit * power;
}

struct Sizes {
  double model = 0;
  double largest_body = 0;
};

Sizes sizes_of(const Model& model) {
  Sizes sizes;
  std::vector<Bnd_Box> boxes;
  for (const Part& part : model.parts) {
    Bnd_Box box;
    for (const Body& body : part.bodies) {
      const Bnd_Box own = bounds_of(body.faces);
      sizes.largest_body = std::max(sizes.largest_body, diagonal(own));
      box.Add(own);
    }
    for (const Instance& child : part.children) box.Add(boxes[child.part].Transformed(child.placement));
    check_bounds(box);
    boxes.push_back(box);
  }
  sizes.model = diagonal(boxes[model.root]);
  return sizes;
}

struct Attempt {
  Mesh mesh;
  std::size_t failed_faces = 0;
  bool is_closed = false;
};

Attempt mesh_once(const Body& body, double deflection, double angle) {
  IMeshTools_Parameters parameters;
  parameters.Deflection = parameters.DeflectionInterior = std::max(deflection, Precision::Confusion());
  parameters.Angle = angle;
  // The default, a tenth of the deflection, would leave the smallest holes angular.
  parameters.MinSize = std::max(deflection / 100, Precision::Confusion());
  const TopoDS_Shell shell = gathered(body.faces);
  const BRepMesh_IncrementalMesh mesher(shell, parameters);

  Attempt attempt;
  PatchMaker maker;
  for (const Face& face : body.faces) {
    const Patch patch = maker.patch_of(face.shape);
    if (patch.triangles.empty()) {
      ++attempt.failed_faces;
    } else {
      attempt.mesh[face.color].append(patch);
    }
  }
  BRepTools::Clean(shell);
  attempt.is_closed = !attempt.mesh.empty() && is_closed(attempt.mesh);
  return attempt;
}

/// A face fails where the chords of two close edges cross, which other chords may not do.
Attempt mesh_body(const Body& body, double deflection, double angle) {
  const auto is_sound = [&](const Attempt& attempt) {
    return body.kind == Body::Kind::kOpen ? attempt.failed_faces == 0 : attempt.is_closed;
  };
  Attempt first = mesh_once(body, deflection, angle);
  if (is_sound(first)) return first;
  Attempt second = mesh_once(body, deflection / 3, angle * 0.7);
  return std::move(is_sound(second) || second.failed_faces < first.failed_faces ? second : first);
}

}  // namespace

void tessellate(Model& model, std::optional<double> tolerance, Report& report) {
  const Sizes sizes = sizes_of(model);
  if (!(sizes.model > 0)) throw Failure("the model has no faces");
  const double usual = rounded_down(sizes.model * kModelShare);
  const double finest = rounded_down(std::max(sizes.largest_body * kFinestTolerance, Precision::Confusion()));
  if (tolerance && *tolerance < finest)
    report.warn(fmt::format("a tolerance of {} mm is too fine for the model's size; using {} mm", *tolerance,
                            finest));
  const double used = std::max(tolerance.value_or(usual), finest);
  report.line("tolerance", fmt::format("{}", used));
  // The other bounds give way in step with a coarser tolerance, which would otherwise save no triangles.
  const double slack = std::max(1.0, used / usual);
  const double angle = std::min(kAngle * std::sqrt(slack), kCoarsestAngle);

  std::size_t triangles = 0;
  Tally failed, open;
  for (Part& part : model.parts) {
    const std::string name = part.name.empty() ? "a part without a name" : part.name;
    std::vector<Mesh*> shells;
    for (Body& body : part.bodies) {
      const double size = diagonal(bounds_of(body.faces));
      if (!(size > 0)) continue;
      Attempt attempt =
          mesh_body(body, std::min({used, rounded_down(size * kBodyShare) * slack, size}), angle);
      body.mesh = std::move(attempt.mesh);
      triangles += count_triangles(body.mesh);
      if (triangles > kMaxTriangles)
        throw Failure(fmt::format("the model is over the limit of {} triangles; use a coarser tolerance",
                                  kMaxTriangles));
      if (attempt.is_closed) {
        if (signed_volume(body.mesh) < 0) turn_inside_out(body.mesh);
        if (body.kind == Body::Kind::kShell) shells.push_back(&body.mesh);
      } else if (attempt.failed_faces > 0) {
        failed.add(fmt::format("{} of {} in {}", attempt.failed_faces, body.faces.size(), name));
      } else {
        open.add(name);
      }
    }
    if (shells.size() > 1) join_cavities(shells);
  }
  failed.warn(report, "faces that could not be meshed are not drawn");
  open.warn(report, "some surfaces are not closed and hold no volume");
  if (triangles == 0) throw Failure("the model has no faces that can be meshed");
}

}  // namespace tessera::cad
