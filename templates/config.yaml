# Settings for repo-builder. Paths start from this file's folder.
{{#keys}}
{{key}}: {{value}}
{{/keys}}

# Commands that are not built in run only when they are allowed here, or with --allow.
# commands:
#   npm: run
#   npm start: skip
