//! The report's section on agreement along the corpus.

use super::along::{claim_with_rates, courses, curves, parts_table};
use super::escape::markup;
use super::figure::Figure;
use crate::agreement::along::{Division, Subject, usual_batch_size};
use crate::control::{Cancelled, Control};
use crate::corpus::Corpus;

/// More lines than this cannot be told apart.
const MOST_SUBJECTS_DRAWN: usize = 4;

/// Empty for a corpus too short to be divided.
pub fn section(corpus: &Corpus, control: &Control) -> Result<String, Cancelled> {
    let (batch_size, has_documents) = (usual_batch_size(corpus), Division::has_documents(corpus));
    if corpus.sentences.len() <= batch_size.get() && !has_documents {
        return Ok(String::new());
    }
    let mut html = String::from("<h2>Along the corpus</h2>\n");
    for course in courses(corpus, control)? {
        html += &format!("<h3>{}</h3>\n", markup(&course.title));
        if course.stretches.is_empty() {
            html += "<p>No stretch stands out beyond chance.</p>\n";
        }
        let mut subjects = vec![Subject::AllLabels];
        for stretch in &course.stretches {
            let claim = markup(&claim_with_rates(corpus, &course, stretch));
            html += &format!("<aside>{claim}</aside>\n");
            if subjects.len() < MOST_SUBJECTS_DRAWN && !subjects.contains(&stretch.subject) {
                subjects.push(stretch.subject);
            }
        }
        let batches = Division::Batches(batch_size);
        html += &Figure::Curves(curves(corpus, &course, &subjects, batches)).to_svg();
        let divisions =
            if has_documents { vec![batches, Division::Documents] } else { vec![batches] };
        for division in divisions {
            let table = parts_table(corpus, &course, Subject::AllLabels, division);
            let (title, table) = (markup(&table.title), table.to_html());
            html += &format!("<details><summary>{title}</summary>{table}</details>\n");
        }
    }
    Ok(html)
}
