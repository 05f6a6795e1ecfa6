#include "tests/render/render_fixture.hpp"

namespace tessera {
namespace {

/// A roof 200 wide hangs 2 above a floor, and the camera sees half a unit of the floor. One texel of a map
/// that holds the whole roof is some 30 pixels wide.
class DetailShadow : public RenderTest {
 protected:
  static constexpr int kSide = 128;
  static constexpr double kSpan = 0.5;
  /// The roof ends at x = kSlope·y, askew to any map's texels.
  static constexpr double kSlope = 0.3;
  /// In pixels, to either side of the edge. A texel may span 1.4 pixels of the slanted floor. The filter
  /// reaches 1.5 texels, and the bias against self-shadowing moves an edge by 2.5.
  static constexpr double kMostStray = 6;

  static constexpr std::string_view kSun =
      R"({"type": "directional", "direction": [1, 0, -1], "shadows": true})";
  static constexpr std::string_view kPerspective = R"("fov": 90)";

  /// The shadow should end at x = `offset` + kSlope·y. Returns how many pixels, clear of that line, are not
  /// fully dark on its one side or fully lit on the other. The light falls at 45 degrees where y is 0.
  int wrong_pixels(std::string_view light, std::string_view lens, double offset, double along) {
    // Off the edge a little, so that it does not halve the picture.
    const Vec2 centre(offset + kSlope * along + 0.04, along);
    const Image image = draw(snap(with_objects(
        fmt::format(
            R"({{"type": "quad", "corners": [[-300,-300,0], [300,-300,0], [300,300,0], [-300,300,0]]}},
            {{"type": "quad", "corners": [[-170,-100,2], [{0},-100,2], [{1},100,2], [-170,100,2]]}})",
            -100 * kSlope, 100 * kSlope),
        fmt::format(R"("image": {{"width": {0}, "height": {0}, "samples": 1}}, "lights": [{1}],
            "camera": {{{2}, "position": [{3}, {4}, {5}], "rotate": [0, 0, 0]}})",
                    kSide, light, lens, centre.x, centre.y, kSpan / 2))));
    constexpr double kPixel = kSpan / kSide;
    return count_pixels(image, [&](int x, int y) {
      const Vec2 point = centre + Vec2(x + 0.5 - kSide / 2.0, kSide / 2.0 - y - 0.5) * kPixel;
      const double past_edge = (point.x - offset - kSlope * point.y) / std::hypot(1, kSlope) / kPixel;
      const double expected = past_edge > 0 ? level_of(std::sqrt(0.5)) : 0;
      return std::abs(past_edge) > kMostStray && std::abs(red_at(image, x, y) - expected) > 1.5;
    });
  }
};

TEST_F(DetailShadow, ASunsEdgeIsSharpAndInPlaceCloseUp) {
  EXPECT_EQ(wrong_pixels(kSun, kPerspective, 2, 0), 0);
}

TEST_F(DetailShadow, AnOrthographicCameraGetsTheSame) {
  EXPECT_EQ(wrong_pixels(kSun, fmt::format(R"("projection": "orthographic", "height": {})", kSpan), 2, 0), 0);
}

TEST_F(DetailShadow, ABulbsEdgeIsSharpAndInPlaceCloseUp) {
  // It is on the ray that passes the roof's edge at y = 0 and lands at x = 2.
  EXPECT_EQ(
      wrong_pixels(R"({"type": "point", "position": [-98, 0, 100], "shadows": true})", kPerspective, 2, 0),
      0);
}

// The renderer keeps its maps between frames, and must not go on with one for another place.
TEST_F(DetailShadow, TheSharpPartFollowsTheCamera) {
  for (const double along : {0.0, 0.1, 60.0, -35.0, 0.0})
    EXPECT_EQ(wrong_pixels(kSun, kPerspective, 2, along), 0) << along;
}

}  // namespace
}  // namespace tessera
