"""Moonshine tiny, the pretrained model whose weights we borrow: its files, and its two networks."""
