# It checks all claims and not only those in the staged files, since a change to one function can
# break a claim about its caller. The cache keeps that quick.
- id: tachis
  name: tachis check
  description: Prove every @spec about an expected cost
  entry: tachis check
  args: [.]
  language: python
  files: \.(py|v)$
  pass_filenames: false
