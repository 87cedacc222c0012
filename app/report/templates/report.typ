// Sets the blocks of blocks.py as a PDF, as report.html does for a browser.
#let report = json(bytes(sys.inputs.document))
#let (ink, quiet, rule, pale) = ("#1c2430", "#566173", "#e4e6ea", "#f2f4f7").map(rgb)
#let (alert, amber, blue) = ("#b3261e", "#e69f00", "#0b63a8").map(rgb)
#let leads = (good: rgb("#1b6e3c"), check: rgb("#8a5a00"), unreliable: alert, alert: alert, origin: alert)

#set document(title: report.title)
#set text(font: "DejaVu Sans", size: 8pt, fill: ink)
#set par(spacing: 0.9em, leading: 0.5em)
#set page(
  paper: "a4",
  margin: (x: 14mm, y: 16mm),
  header: align(right, text(fill: alert, weight: "bold", report.origin)),
  footer: context align(right, counter(page).display("1 / 1", both: true)),
)
#show link: set text(fill: blue)
#show heading.where(level: 1): it => block(width: 100%, inset: (bottom: 4pt), stroke: (bottom: ink), text(12pt, it.body))
#show heading.where(level: 2): set text(9.5pt)

// A checksum or a file's name has no place at which to break.
#let breakable(words) = if words.contains(regex("\S{40}")) {
  show regex("[!-~]{40,}"): it => it.text.clusters().chunks(8).map(each => box(each.join())).join()
  words
} else { words }

// What is short stays on one page. What is long must break, or it would run off the page and be lost.
#let together(body) = layout(room => block(breakable: measure(body, width: room.width).height > 110mm, body))

#let badges(marks) = for mark in marks {
  [ ]
  box(stroke: 0.5pt + alert, inset: (x: 2pt), outset: (y: 1.5pt), text(5.5pt, fill: alert, weight: "bold", mark))
}

#let tabulated(each) = {
  let count = calc.max(each.header.len(), ..each.rows.map(row => row.cells.len()))
  let cell(it) = {
    let words = if it.bad { text(fill: alert, weight: "bold", it.text) } else { breakable(it.text) }
    if it.link == "" { words } else { link(label(it.link), words) }
  }
  set text(6.8pt)
  block(above: 9pt, together({
    block(sticky: true, below: 4pt, strong(each.text) + badges(each.marks))
    table(
      // The last column is empty, and draws the rules out to the full width.
      columns: (auto,) * count + (1fr,),
      inset: (x, _) => (right: if x < count - 1 { 9pt } else { 0pt }, left: 0pt, y: 2.2pt),
      stroke: (_, y) => (top: if y == 0 or (y == 1 and each.header != ()) { 0.5pt + ink } else { 0.4pt + rule }),
      ..if each.header != () { (table.header(..each.header.map(strong), none),) },
      ..for row in each.rows {
        if row.above != "" { (table.cell(colspan: count + 1, fill: pale, strong(row.above)),) }
        row.cells.map(cell) + (none,) * (count + 1 - row.cells.len())
      },
      table.hline(stroke: 0.5pt + ink),
    )
  }))
}

#let shown(each) = if each.kind == "heading" {
  [#heading(level: each.level - 1, breakable(each.text) + badges(each.marks))#if each.name != "" { label(each.name) }]
} else if each.kind == "text" {
  let lead = if each.lead != "" { text(fill: leads.at(each.style, default: ink), strong(each.lead)) + " " }
  set text(7pt, fill: quiet) if each.style == "quiet"
  let look = (origin: (fill: pale, inset: 5pt), alert: (stroke: alert, inset: 5pt)).at(each.style, default: (:))
  block(width: 100%, ..look, lead + each.text)
} else if each.kind == "links" {
  let links = each.links.map(((name, words)) => link(label(name), words))
  block(text(7pt, fill: quiet)[#each.lead #links.join("; ").])
} else if each.kind == "answer" {
  let cells = each.found.map(it => (it.name + " " + it.symbol, text(12pt, weight: "bold", it.text)))
  grid(columns: 2, gutter: 8pt, align: bottom, ..cells.flatten())
} else if each.kind == "finding" {
  let colour = (caution: amber, unreliable: alert).at(each.level, default: none)
  let look = if colour != none { (fill: colour.lighten(90%), stroke: (left: 2pt + colour), inset: 4pt) }
  set text(7pt, fill: if colour == none { quiet } else { ink })
  block(width: 100%, spacing: 6pt, ..look, strong(each.lead) + " " + breakable(each.messages.join("\n")))
} else if each.kind == "figure" {
  image(bytes(each.svg), format: "svg", width: 100%, alt: each.text)
} else if each.kind == "table" {
  tabulated(each)
} else if each.kind == "gallery" {
  if each.blocks != () { grid(columns: (1fr,) * 3, gutter: 3pt, ..each.blocks.map(shown)) }
} else if each.kind == "row" {
  let widths = each.blocks.map(it => if it.kind != "figure" { 1fr } else if each.label == "" { 40% } else { 32% })
  together(grid(columns: widths, gutter: 12pt, ..each.blocks.map(shown)))
} else {
  each.blocks.map(shown).join()
  if each.kind == "fold" { block(above: 6pt, below: 14pt, line(length: 100%, stroke: 1.5pt + rule)) }
}

#block(text(17pt, weight: "bold", report.title))
#block(text(7pt, fill: quiet, report.about))
#report.blocks.map(shown).join()
