tessera_folder(base fmt::fmt TBB::tbb)
