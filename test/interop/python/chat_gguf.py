"""Writes a tiny language model with random weights to the GGUF file that the argument names.

It knows nothing. llama.cpp needs a model of this kind before it will turn a tool's schema into a grammar.
"""

import sys

import gguf
import numpy as np

WIDTH = 32
SPECIAL = ["<unk>", "<s>", "</s>"]
# With ASCII alone, whatever it writes is valid UTF-8.
BYTES = [f"<0x{byte:02X}>" for byte in range(128)]
SPACE = ["\u2581"]
TOKENS = SPECIAL + BYTES + SPACE

# llama.cpp works out the form of a tool call by rendering the template.
TEMPLATE = """
{%- for tool in tools or [] %}{{ 'Tool: ' + tool.function.name + '\\n' }}{% endfor %}
{%- for message in messages %}
{{- '<' + message.role + '>' + (message.content or '') }}
{%- for call in message.tool_calls or [] %}
{{- '<call>{"name": "' + call.function.name + '", "arguments": ' + (call.function.arguments | tojson) + '}</call>' }}
{%- endfor %}
{{- '</s>' }}
{%- endfor %}
{%- if add_generation_prompt %}{{ '<assistant>' }}{% endif %}"""


def main(target: str) -> None:
    writer = gguf.GGUFWriter(target, "llama")
    writer.add_block_count(1)
    writer.add_context_length(4096)
    writer.add_embedding_length(WIDTH)
    writer.add_feed_forward_length(WIDTH)
    writer.add_head_count(1)
    writer.add_layer_norm_rms_eps(1e-5)
    writer.add_tokenizer_model("llama")
    writer.add_token_list(TOKENS)
    kinds = gguf.TokenType
    writer.add_token_types([kinds.CONTROL] * len(SPECIAL) + [kinds.BYTE] * len(BYTES) + [kinds.NORMAL])
    writer.add_add_space_prefix(False)
    writer.add_chat_template(TEMPLATE)

    random = np.random.default_rng(0)
    shapes = {"token_embd": (len(TOKENS), WIDTH), "output_norm": WIDTH}
    shapes |= {f"blk.0.{name}": WIDTH for name in ("attn_norm", "ffn_norm")}
    for name in ("attn_q", "attn_k", "attn_v", "attn_output", "ffn_gate", "ffn_up", "ffn_down"):
        shapes[f"blk.0.{name}"] = (WIDTH, WIDTH)
    for name, shape in shapes.items():
        writer.add_tensor(f"{name}.weight", random.normal(0, 0.1, shape).astype(np.float32))
    writer.write_header_to_file()
    writer.write_kv_data_to_file()
    writer.write_tensors_to_file()
    writer.close()


main(sys.argv[1])
