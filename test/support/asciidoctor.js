// Asks Asciidoctor what it makes of pages.
import { spawnSync } from 'node:child_process';
import test from 'ava';
import { judge } from './judge.js';

const SCRIPT = `
require 'asciidoctor'
require 'cgi'
require 'json'
def plain(html) = CGI.unescapeHTML(html.to_s.gsub(/<[^>]*>/, ''))
def view(page)
  log = Asciidoctor::LoggerManager.logger = Asciidoctor::MemoryLogger.new
  doc = Asciidoctor.load(page, safe: :secure)
  html = doc.convert
  warnings = log.messages.map { |entry| entry[:message].is_a?(Hash) ? entry[:message][:text] : entry[:message] }
  blocks = doc.find_by(traverse_documents: true) { |block| [:listing, :literal].include?(block.context) }
  code = blocks.map { |block|
    { source: block.source, shown: plain(block.content), title: block.title && plain(block.title), parent: block.parent.context }
  }
  headings = doc.find_by { |block| [:section, :floating_title].include?(block.context) }.map { |block| plain(block.title) }
  paragraphs = doc.find_by(context: :paragraph).map { |block| plain(block.content) }
  { code:, headings:, paragraphs:, warnings:, html: }
end
while head = STDIN.read(4)
  pages = JSON.parse(STDIN.read(head.unpack1('N')).force_encoding('UTF-8'))
  answer = JSON.generate(pages.map { |page| view(page) })
  STDOUT.write([answer.bytesize].pack('N'), answer)
  STDOUT.flush
end`;
const askAsciidoctor = judge('ruby', ['-e', SCRIPT]);

const isThere = spawnSync('ruby', ['-rasciidoctor', '-e', '']).status === 0;

/** A test that is skipped where Asciidoctor is not installed, unless REQUIRE_PROCESSORS is set. */
export const withAsciidoctor = isThere || process.env.REQUIRE_PROCESSORS === '1' ? test : test.skip;

/** For each page: its code blocks, headings, paragraphs, warnings and HTML. */
export function asciidoctor(pages) {
  return askAsciidoctor(pages);
}
