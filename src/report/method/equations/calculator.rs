//! A reader's calculator, with which the tests work out the equations that the appendix prints.

/// The right-hand side of an equation such as "SEL = 92 + 10 log n − 10 log(S/50)".
pub(in crate::report::method) fn solve(equation: &str, values: &[(&str, f64)]) -> f64 {
    let (_, expression) = equation.split_once(" = ").unwrap();
    let mut calculator = Calculator {
        rest: expression,
        values,
    };
    let value = calculator.sum();
    assert_eq!(calculator.rest, "", "left over from {expression}");
    value
}

struct Calculator<'a> {
    rest: &'a str,
    values: &'a [(&'a str, f64)],
}

impl<'a> Calculator<'a> {
    fn take(&mut self, sign: char) -> bool {
        let rest = self.rest.trim_start().strip_prefix(sign);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        let text = self.rest.trim_start();
        let (taken, rest) = text.split_at(text.find(|c| !test(c)).unwrap_or(text.len()));
        self.rest = rest;
        taken
    }

    fn sum(&mut self) -> f64 {
        let mut sum = self.product();
        loop {
            if self.take('+') {
                sum += self.product();
            } else if self.take('−') {
                sum -= self.product();
            } else {
                return sum;
            }
        }
    }

    /// Factors that stand side by side are multiplied.
    fn product(&mut self) -> f64 {
        let mut product = self.power();
        while !self.rest.is_empty() && !self.rest.trim_start().starts_with(['+', '−', ')', ',']) {
            if self.take('/') {
                product /= self.power();
            } else {
                self.take('×');
                product *= self.power();
            }
        }
        product
    }

    fn power(&mut self) -> f64 {
        let base = self.factor();
        if self.take('²') {
            base.powi(2)
        } else if self.take('³') {
            base.powi(3)
        } else if self.take('^') {
            base.powf(self.factor())
        } else {
            base
        }
    }

    fn factor(&mut self) -> f64 {
        if self.take('(') {
            let value = self.sum();
            assert!(self.take(')'));
            return value;
        }
        if self.take('√') {
            return self.factor().sqrt();
        }
        if let Ok(number) = self.take_while(|c| c.is_ascii_digit() || c == '.').parse() {
            return number;
        }

        match self.take_while(char::is_alphabetic) {
            "π" => std::f64::consts::PI,
            "log" => self.factor().log10(),
            "tanh" => self.factor().tanh(),
            "max" => self.pair(f64::max),
            "min" => self.pair(f64::min),
            name => match self.values.iter().find(|(symbol, _)| *symbol == name) {
                Some((_, value)) => *value,
                None => panic!("{name:?} is not defined, before {:?}", self.rest),
            },
        }
    }

    fn pair(&mut self, function: fn(f64, f64) -> f64) -> f64 {
        assert!(self.take('('));
        let first = self.sum();
        assert!(self.take(','));
        let second = self.sum();
        assert!(self.take(')'));
        function(first, second)
    }
}

#[test]
fn it_follows_the_usual_order_of_operations() {
    let value = solve(
        "y = 2 max(0, T − 5) + 10 log(4 (T/1.6)²) − 10^(1/2) √10",
        &[("T", 8.0)],
    );
    assert!((value - 16.0).abs() < 1e-9);
}
