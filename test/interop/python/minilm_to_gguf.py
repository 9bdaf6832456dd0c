"""Downloads all-MiniLM-L6-v2 and writes it, at full precision, to the GGUF file that the argument names."""

import json
import sys
from pathlib import Path

import gguf
from huggingface_hub import hf_hub_download
from safetensors.numpy import load_file

MODEL = "sentence-transformers/all-MiniLM-L6-v2"
REVISION = "1110a243fdf4706b3f48f1d95db1a4f5529b4d41"
# Mean pooling uses neither.
UNUSED = ("embeddings.position_ids", "pooler.")
SPECIAL = ("[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]")


def download(name: str) -> Path:
    return Path(hf_hub_download(MODEL, name, revision=REVISION))


def respell(piece: str) -> str:
    """WordPiece marks the pieces that continue a word, and llama.cpp those that start one."""
    if piece in SPECIAL:
        return piece
    return piece[2:] if piece.startswith("##") else f"\u2581{piece}"


def add_shape(writer: gguf.GGUFWriter, config: dict) -> None:
    writer.add_name(MODEL.split("/")[1])
    writer.add_block_count(config["num_hidden_layers"])
    writer.add_context_length(config["max_position_embeddings"])
    writer.add_embedding_length(config["hidden_size"])
    writer.add_feed_forward_length(config["intermediate_size"])
    writer.add_head_count(config["num_attention_heads"])
    writer.add_layer_norm_eps(config["layer_norm_eps"])
    writer.add_token_type_count(config["type_vocab_size"])
    writer.add_causal_attention(False)
    writer.add_pooling_type(gguf.PoolingType.MEAN)


def add_vocabulary(writer: gguf.GGUFWriter, pieces: list[str]) -> None:
    writer.add_tokenizer_model("bert")
    writer.add_token_list([respell(piece) for piece in pieces])
    writer.add_token_types(
        [gguf.TokenType.CONTROL if piece in SPECIAL else gguf.TokenType.NORMAL for piece in pieces]
    )
    writer.add_pad_token_id(pieces.index("[PAD]"))
    writer.add_unk_token_id(pieces.index("[UNK]"))
    writer.add_bos_token_id(pieces.index("[CLS]"))
    writer.add_sep_token_id(pieces.index("[SEP]"))
    writer.add_mask_token_id(pieces.index("[MASK]"))


def main(target: str) -> None:
    config = json.loads(download("config.json").read_text())
    writer = gguf.GGUFWriter(target, "bert")
    add_shape(writer, config)
    add_vocabulary(writer, download("vocab.txt").read_text(encoding="utf-8").removesuffix("\n").split("\n"))
    names = gguf.get_tensor_name_map(gguf.MODEL_ARCH.BERT, config["num_hidden_layers"])
    for name, tensor in load_file(download("model.safetensors")).items():
        if not name.startswith(UNUSED):
            layer, kind = name.rsplit(".", 1)
            writer.add_tensor(f"{names[layer]}.{kind}", tensor)
    writer.write_header_to_file()
    writer.write_kv_data_to_file()
    writer.write_tensors_to_file()
    writer.close()


main(sys.argv[1])
