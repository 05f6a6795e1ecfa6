#include <nlohmann/json.hpp>

#include <algorithm>

#include "core/compare/outcome.hpp"

namespace tessera {
namespace {

using nlohmann::ordered_json;

/// JSON has no infinity, so the PSNR of equal pictures comes out as null.
void add_figures(ordered_json& object, const Difference& difference) {
  object["different_pixels"] = difference.different_pixels;
  object["changed_pixels"] = difference.changed_pixels;
  object["max_difference"] = difference.max_difference;
  object["psnr"] = difference.psnr;
}

ordered_json side_to_json(const Difference::Side& side) {
  ordered_json object;
  object["width"] = side.width;
  object["height"] = side.height;
  if (side.render_revision != 0) object["render_revision"] = side.render_revision;
  return object;
}

void add_figures(ordered_json& object, const ModelChange& change) {
  object["max_distance"] = change.max_distance;
  object["allowed_distance"] = change.allowed_distance;
  object["volume_change"] = change.new_volume - change.old_volume;
  object["parts_added"] = change.parts_added;
  object["parts_removed"] = change.parts_removed;
  object["parts_changed"] = change.parts_changed;
  object["unit"] = change.unit ? ordered_json(word_for(*change.unit, kUnitWords)) : nullptr;
}

ordered_json outcome_to_json(const Outcome& outcome) {
  ordered_json object;
  object["name"] = outcome.name;
  if (!outcome.view.empty()) object["view"] = outcome.view;
  object["verdict"] = verdict_name(outcome.verdict);
  object["passed"] = !is_failure(outcome.verdict);
  object["message"] = describe(outcome);
  if (const auto& difference = outcome.difference) {
    add_figures(object, *difference);
    const PixelRectangle& box = difference->bounds;
    if (difference->different_pixels > 0) object["bounds"] = {box.x, box.y, box.width, box.height};
    object["expected"] = side_to_json(difference->expected);
    object["actual"] = side_to_json(difference->actual);
  }
  if (!outcome.accept.empty()) object["accept"] = outcome.accept;
  if (!outcome.copies.expected.empty()) object["report"]["expected"] = outcome.copies.expected;
  if (!outcome.copies.actual.empty()) object["report"]["actual"] = outcome.copies.actual;
  if (!outcome.copies.difference.empty()) object["report"]["difference"] = outcome.copies.difference;
  return object;
}

}  // namespace

std::string outcomes_to_json(std::span<const Outcome> outcomes, const std::vector<std::string>& passed_over) {
  Difference total;
  ordered_json pictures = ordered_json::array();
  for (const Outcome& outcome : outcomes) {
    pictures.push_back(outcome_to_json(outcome));
    total.passed = total.passed && !is_failure(outcome.verdict);
    if (!outcome.difference) continue;
    total.different_pixels += outcome.difference->different_pixels;
    total.changed_pixels += outcome.difference->changed_pixels;
    total.max_difference = std::max(total.max_difference, outcome.difference->max_difference);
    total.psnr = std::min(total.psnr, outcome.difference->psnr);
  }
  ordered_json document;
  document["passed"] = total.passed;
  document["summary"] = summarize(outcomes);
  outcomes.size() == 1 && outcomes[0].model ? add_figures(document, *outcomes[0].model)
                                            : add_figures(document, total);
  document["pictures"] = std::move(pictures);
  if (!passed_over.empty()) document["passed_over"] = passed_over;
  return document.dump(2, ' ', false, ordered_json::error_handler_t::replace) + '\n';
}

}  // namespace tessera
