// Asks Asciidoctor what it makes of pages.
import { spawnSync } from 'node:child_process';
import test from 'ava';

const SCRIPT = `
require 'asciidoctor'
require 'cgi'
require 'json'
def plain(html) = CGI.unescapeHTML(html.to_s.gsub(/<[^>]*>/, ''))
puts JSON.generate(JSON.parse(STDIN.read.force_encoding('UTF-8')).map { |page|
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
})`;

const isThere = spawnSync('ruby', ['-rasciidoctor', '-e', '']).status === 0;

/** A test that is skipped where Asciidoctor is not installed, unless REQUIRE_PROCESSORS is set. */
export const withAsciidoctor = isThere || process.env.REQUIRE_PROCESSORS === '1' ? test : test.skip;

/** For each page: its code blocks, headings, paragraphs, warnings and HTML. */
export function asciidoctor(pages) {
  const options = { input: JSON.stringify(pages), encoding: 'utf8', maxBuffer: 1 << 28 };
  const { status, stdout, stderr, error } = spawnSync('ruby', ['-e', SCRIPT], options);
  if (status !== 0) throw error ?? new Error(stderr);
  return JSON.parse(stdout);
}
