//! Finding the symbols and weights in tables as books print them and programs write them.

use crate::support::{assert_fails, huff, json, json_stdin, notes};

/// Asserts that each file reads as the list does.
#[track_caller]
fn assert_read_as(list: &str, flags: &[&str], files: &[&str]) {
    let expected = json(&["--weights", list]);
    let args = [&["--weights-file", "-"], flags].concat();
    for file in files {
        println!("{file}");
        assert_eq!(json_stdin(&args, file.as_bytes()), expected);
    }
}

#[test]
fn uniq_puts_the_count_first_and_any_symbol_after_it() {
    assert_read_as(
        "7=5,8=3,9=2",
        &[],
        &["      5 7\n      3 8\n      2 9\n", "   5 7\n   3 8\n   2 9\n"],
    );
    let file = "      4  \n      3 \"\n      2 #\n      1 ,\n12345678 to be, or 2\n      6 \t\n";
    assert_read_as(r#"␣=4,"=3,#=2,\,=1,to be\, or 2=12345678,\t=6"#, &[], &[file]);
}

#[test]
fn headings_or_content_tell_two_columns_of_numbers_apart() {
    let files = [
        "count,byte\n5,97\n3,98\n",
        "byte,count\n97,5\n98,3\n",
        "Frequency Value\n5 97\n3 98\n",
        "n;x\n5;97\n3;98\n",
        ",byte,count\n0,97,5\n1,98,3\n",
        "97,5\n98,3\n",
        "  97   5\n  98   3\n",
    ];
    assert_read_as("97=5,98=3", &[], &files);
    assert_read_as("97=5,98=5", &["--columns", "2,1"], &["5,97\n5,98\n"]);
    assert!(notes(&["--weights-file", "-"], b"97,5\n98,3\n").contains("--columns 2,1"));
}

#[test]
fn other_columns_are_left_out_with_a_note() {
    let files = [
        ",letter,count\n0,a,45\n1,b,13\n2,c,12\n",
        ",0\na,45\nb,13\nc,12\n",
        ",0,1\n0,a,45\n1,b,13\n2,c,12\n",
        "  letter  count\n0      a     45\n1      b     13\n2      c     12\n",
        "\"\",\"Var1\",\"Freq\"\n\"1\",\"a\",45\n\"2\",\"b\",13\n\"3\",\"c\",12\n",
        "#,letter,count\n1,a,45\n2,b,13\n3,c,12\n,,70\n",
        "letter,frequency,code\na,45,0\nb,13,10\nc,12,11\n",
        "char,ASCII,count,total bits\na,97,45,45\nb,98,13,26\nc,99,12,24\nTotal,,70,95\n",
        "symbol  count   share  length\na  45  64.29%  1\nb  13  18.57%  2\nc  12  17.14%  2\n",
        "code,count\na,45,x\nb,13,y\nc,12,z\n",
        "   1 a 45\n   2 b 13\n   3 c 12\n",
        "a,45,common\nb,13\nc,12,rare\n",
        "a\t\t45\nb\t13\nc\t\t\t12\n",
    ];
    assert_read_as("a=45,b=13,c=12", &[], &files);
    assert!(
        notes(&["--weights-file", "-"], files[6].as_bytes()).contains("not read: column 3 (code)")
    );
}

#[test]
fn a_table_may_lie_on_its_side() {
    let files = [
        "a,b,c\n45,13,12\n",
        "letter,a,b,c\ncount,45,13,12\n",
        ",a,b,c,Total\nFrequency,45,13,12,70\n",
        "Figure 16.3\na b c\nFrequency (in thousands) 45 13 12\nFixed-length codeword 00 01 10\n",
        "| Symbol | a | b | c |\n|---|---|---|---|\n| Count | 45 | 13 | 12 |\n| Code | 0 | 10 | 11 |\n",
    ];
    assert_read_as("a=45,b=13,c=12", &[], &files);
    assert_read_as("1=45,2=13", &[], &["digit,1,2\ncount,45,13\n"]);
    assert_read_as("a=45,b=13", &[], &["a\tb\n45\t13\n"]);
}

#[test]
fn titles_and_units_are_not_symbols() {
    let files = [
        "Table 1\nletter count\na 45\nb 13\n",
        "Table 1\na, 45\nb, 13\n",
        "Year,2024\n\nletter,count\na,45\nb,13\n",
        "Details,Values\nletter,count\n,-\na,45\nb,13\n",
        "sep=;\na;45\nb;13\n",
        "+---+----+\n| a | 45 |\n| b | 13 |\n+---+----+\n",
    ];
    assert_read_as("a=45,b=13", &[], &files);
    assert_read_as("New York=45,Paris=13", &[], &["New York  45\nParis     13\n"]);
}

#[test]
fn a_percentage_has_no_thousands() {
    for separator in ["\t", " ", ";", ","] {
        let file = format!("e{separator}12.702%\nt{separator}9.056%\n");
        assert_read_as("e=.12702,t=.09056", &[], &[&file]);
    }
    assert_read_as("e=.12702,t=.09056", &[], &["e 12,702%\nt 9,056%\n", "e;12,702 %\nt;9,056 %\n"]);
    assert_read_as("e=12.702,t=9.056", &[], &["letter\tfrequency (%)\ne\t12.702\nt\t9.056\n"]);
}

#[test]
fn numbers_and_labels_may_be_spelled_in_several_ways() {
    let files =
        ["é,45K\nb,1.5k\n", "e\u{301},45000\nb,1500\n", "x\tcount\né\t45,000.0\nb\t1,500\n"];
    assert_read_as("é=45000,b=1500", &[], &files);
    let args = ["--weights-file", "-", "--code", "é=0,b=1", "--encode", "bé"];
    assert_eq!(json_stdin(&args, files[1].as_bytes())["encoded"], "10");
}

#[test]
fn windows_1252_is_read_with_a_note() {
    let (args, file) = (["--weights-file", "-"], b"\xe9,2\n\x80,1\ngr\xf6\xdfe,3\n");
    assert_eq!(json_stdin(&args, file), json(&["--weights", "é=2,€=1,größe=3"]));
    assert_eq!(json_stdin(&args, b"\xe3,2\n\xf5,1\n"), json(&["--weights", "ã=2,õ=1"]));
    assert!(notes(&args, file).contains("read as windows-1252"));
    assert_eq!(
        json_stdin(&["--weights-file", "-", "--encoding", "gbk"], b"\xba\xe6,2\nb,1\n"),
        json(&["--weights", "烘=2,b=1"])
    );
}

#[test]
fn each_doubt_names_the_flag_that_settles_it() {
    let cases: [(&[u8], [&str; 2], &str); 9] = [
        (b"letter,en,de\na,8,6\nb,1,2\n", ["--columns", "Letter,DE"], "a=6,b=2"),
        (b"letter,2019,2020\na,8,6\nb,1,2\nc,3,3\n", ["--columns", "letter,2020"], "a=6,b=2,c=3"),
        (b"a,alpha,8\nb,beta,1\n", ["--columns", "2,3"], "alpha=8,beta=1"),
        (b"a,1,200\nb,13\nc,5\n", ["--columns", "1,2"], "a=1,b=13,c=5"),
        (b"a;4.500\nb;2\n", ["--decimal", "comma"], "a=4500,b=2"),
        (b"a;4.500\nb;2\n", ["--decimal", "point"], "a=4.5,b=2"),
        (b"sun 1,5\nfog 2,5\n", ["--separator", "space"], "sun=1.5,fog=2.5"),
        (b"a 8 0\nb 1 1\n", ["--columns", "1,2"], "a=8,b=1"),
        (b"a\0,\x002\0", ["--encoding", "utf-16le"], "a=2"),
    ];
    for (file, [flag, value], list) in cases {
        assert_fails(&["--weights-file", "-"], file, 1, flag);
        assert_eq!(
            json_stdin(&["--weights-file", "-", flag, value], file),
            json(&["--weights", list])
        );
    }
}

#[test]
fn a_gap_in_a_table_is_never_papered_over() {
    for (file, cause) in [
        (",letter,count\n0,a,\n1,b,\n2,c,3\n", "line 2: expected 2 columns"),
        (",letter,count\n0,a,\n1,b,\n", "line 2: expected 2 columns"),
        ("letter,count,code\na,,0\nb,2,1\n", "line 2: expected 2 columns"),
        ("1,5\n2,n/a\n3,7\n", "line 2: the weight 'n/a'"),
        ("a,1\n#,n/a\nb,2\n", "line 2: the weight 'n/a'"),
        ("a,1\n,2\nb,3\n", "line 2: expected 2 columns"),
        ("5, a\n4, ,\n", "the symbol is missing"),
        ("      2 \n      3 a\n", "the symbol is missing"),
        ("letter,a,b,c\ncount,45,n/a,12\n", "the weight 'n/a'"),
        ("letter,a,b,c\ncount,45,13\n", "differ in length"),
        ("5,\"\n3,\"\n", "a quotation runs past the line"),
    ] {
        assert_fails(&["--weights-file", "-"], file.as_bytes(), 1, cause);
    }
    let args = ["--weights-file", "-", "--columns", "letter,3"];
    assert_fails(&args, b"letter,count\na,1\n", 1, "no column '3', only 1 (letter), 2 (count)");
    let without_a_file = huff(&["explain", "--weights", "1,2", "--columns", "1,2"], b"");
    assert_eq!(without_a_file.status.code(), Some(2));
}
