// Writes the fuzzers' first inputs into model/ and picture/, and the files that inputs may name into assets/.

#include <fmt/core.h>

#include <array>
#include <string>

#include "core/base/files.hpp"
#include "core/image/webp.hpp"
#include "tests/image/panorama_samples.hpp"
#include "tests/image/picture_samples.hpp"
#include "tests/image/plain_png.hpp"
#include "tests/model/samples.hpp"

namespace tessera {
namespace {

void write_model_seeds() {
  const std::vector<SampleFile> samples = sample_models();
  for (const SampleFile& sample : samples) {
    write_file("assets/" + sample.name, sample.content);
    write_file("model/" + sample.name, sample.content);
  }
  const std::string& mtl = samples[0].content;
  const std::string& obj = samples[1].content;
  write_file("model/own-library.obj",
             "mtllib input.obj\n" + mtl +
                 "Ke 1 1 0\nTr 0\nillum 2\nPr .5\nPm 1\nnorm a.png\nmap_Ke b0001.png\n" + obj);
  write_file("model/bare-3mf.xml", sample_3mf_model());
  write_file("model/points.ply",
             "ply\nformat ascii 1.0\nelement vertex 3\nproperty double x\nproperty int y\nproperty float nx\n"
             "property ushort red\nelement edge 1\nproperty int vertex1\nproperty int vertex2\n"
             "element tristrips 1\nproperty list int int vertex_indices\nend_header\n"
             "0 0 1 9\n1 0 1 99\n0 1 1 999\n0 1\n5 0 1 2 -1 0\n");
}

void write_png_seeds() {
  constexpr std::array<std::array<int, 2>, 9> kTypesAndDepths{
      {{0, 1}, {0, 8}, {0, 16}, {2, 8}, {2, 16}, {3, 4}, {3, 8}, {4, 8}, {6, 8}}};
  const std::string turned{"MM\0*\0\0\0\x08\0\1\1\x12\0\3\0\0\0\1\0\6\0\0\0\0\0\0", 26};
  for (const auto& [type, depth] : kTypesAndDepths) {
    for (const bool interlaced : {false, true}) {
      plain_png::Spec spec{
          .width = 9, .height = 5, .color_type = type, .depth = depth, .interlaced = interlaced};
      for (int i = 0; i < spec.width * spec.height * spec.channels(); ++i) spec.samples.push_back(i % 3);
      if (type == 3) spec.chunks = plain_png::chunk("PLTE", "redgrnblu") + plain_png::chunk("tRNS", "a");
      if (type == 6) spec.chunks = plain_png::chunk("eXIf", turned);
      write_file(fmt::format("picture/{}-{}-{}.png", type, depth, interlaced), plain_png::file_of(spec));
    }
  }
}

void write_other_pictures() {
  const std::vector<std::uint8_t> pixels{255, 0, 0, 255, 255, 0, 0, 255, 0, 9, 200, 99};
  for (const char* name : {"picture/a.jpg", "picture/a.bmp", "picture/a.tga", "picture/a.webp",
                           "assets/a.png", "assets/b0001.png"}) {
    write_file(name, picture_file(pixels, image_format_of(name).value_or(ImageFormat::kPng)));
  }
  write_file("picture/rgb.tif", tiff_sample(8, 2));
  write_file("picture/grey.tif", tiff_sample(16, 1));
  write_file("picture/cmyk.tif", tiff_sample(8, 5));
  const std::string still = picture_file(pixels, ImageFormat::kWebp);
  write_file("picture/moving.webp", webp_animation(std::array{still, still}, 30));
  for (const char* name : {"picture/icc.jpg", "picture/icc.png", "picture/icc.webp"}) {
    std::string file = picture_file(pixels, required_image_format(name));
    add_color_tags(file, required_image_format(name), {icc_sample()});
    write_file(name, file);
  }
}

void write_panorama_seeds() {
  write_file("picture/runs.hdr", panorama_samples::hdr_with_runs());
  write_file("picture/flat.hdr", panorama_samples::hdr("+X 2 -Y 2", "abcd\1\1\1\1efghijkl"));
  write_file("assets/sky.hdr", panorama_samples::hdr_with_runs());
  for (int compression = 0; compression < Imf::NUM_COMPRESSION_METHODS; ++compression)
    write_file(fmt::format("picture/{}.exr", compression), panorama_samples::exr_ramp(compression));
}

}  // namespace
}  // namespace tessera

int main() try {
  tessera::write_model_seeds();
  tessera::write_png_seeds();
  tessera::write_other_pictures();
  tessera::write_panorama_seeds();
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
