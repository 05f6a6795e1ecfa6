#include "core/model/text/type_case.hpp"

#include <set>
#include <tuple>

namespace tessera {

const TypeCase::Glyph& TypeCase::glyph(std::uint32_t index) const {
  const std::scoped_lock lock(mutex_);
  if (const auto known = glyphs_.find(index); known != glyphs_.end()) return known->second;
  Glyph made{font_->outline(index)};
  for (const Contour& contour : made.contours) {
    made.points += std::ssize(contour);
    for (const Vec2 point : contour) made.bounds.add(Vec3(point, 0));
  }
  return glyphs_[index] = std::move(made);
}

std::vector<Contour> TypeCase::contours_of(std::span<const PlacedGlyph> run) const {
  std::vector<Contour> contours;
  std::set<std::tuple<std::uint32_t, double, double>> seen;
  for (const PlacedGlyph& placed : run) {
    // Marks may pile up by the thousand in one place, where each would cross all the others.
    if (run.size() > kLongRun && !seen.emplace(placed.glyph, placed.place.x, placed.place.y).second) continue;
    for (const Contour& contour : glyph(placed.glyph).contours) {
      for (Vec2& point : contours.emplace_back(contour)) point += placed.place - run[0].place;
    }
  }
  return contours;
}

std::shared_ptr<const Ink> TypeCase::ink(std::span<const PlacedGlyph> run, double growth) const {
  if (run.size() > 1)
    return std::make_shared<const Ink>(ink_of(contours_of(run), growth, run.size() > kLongRun));
  std::unique_lock lock(mutex_);
  if (const auto& [its_growth, kept] = inks_[run[0].glyph]; kept && its_growth == growth) return kept;
  lock.unlock();
  auto made = std::make_shared<const Ink>(ink_of(contours_of(run), growth));
  lock.lock();
  inks_[run[0].glyph] = {growth, made};
  return made;
}

}  // namespace tessera
