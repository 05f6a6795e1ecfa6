tessera_folder(scene tessera_environment tessera_json tessera_model fmt::fmt TBB::tbb)
