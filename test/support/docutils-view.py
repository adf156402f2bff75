"""Answers each JSON list of reStructuredText pages with what docutils makes of them. pipes.js has the framing."""
import json
import sys
from collections import defaultdict

from docutils import nodes
from docutils.core import publish_doctree
from docutils.parsers.rst import Directive, directives


class AnyOption(defaultdict):
    def __bool__(self):
        return True


class Code(Directive):
    """Stands in for Sphinx's code-block, whose options plain docutils refuses."""

    has_content = True
    optional_arguments = 1
    option_spec = AnyOption(lambda: directives.unchanged)

    def run(self):
        self.assert_has_content()
        caption, problems = self.state.inline_text(self.options.get("caption", ""), self.lineno)
        text = "\n".join(self.content)
        return [nodes.literal_block(text, text, caption="".join(part.astext() for part in caption)), *problems]


def level_of(node):
    return 0 if node is None else isinstance(node, nodes.section) + level_of(node.parent)


def view(source):
    settings = {"report_level": 2, "halt_level": 5, "warning_stream": False, "doctitle_xform": False, "docinfo_xform": False}
    tree = publish_doctree(source, settings_overrides=settings)
    problems = [*tree.traverse(nodes.system_message), *tree.transform_messages]
    for problem in problems:
        if problem.parent and problem in problem.parent.children:
            problem.parent.remove(problem)
    return {
        "problems": [problem.astext() for problem in problems if problem["level"] > 1],
        "code": [block.astext() for block in tree.traverse(nodes.literal_block)],
        "captions": [block.get("caption", "") for block in tree.traverse(nodes.literal_block)],
        "headings": [[level_of(section), section[0].astext()] for section in tree.traverse(nodes.section)],
        "paragraphs": [paragraph.astext() for paragraph in tree.traverse(nodes.paragraph)],
    }


if __name__ == "__main__":
    for name in ("code-block", "code", "sourcecode"):
        directives.register_directive(name, Code)
    while head := sys.stdin.buffer.read(4):
        pages = json.loads(sys.stdin.buffer.read(int.from_bytes(head, "big")))
        answer = json.dumps([view(source) for source in pages]).encode()
        sys.stdout.buffer.write(len(answer).to_bytes(4, "big") + answer)
        sys.stdout.buffer.flush()
