//! The notation for constraints.

/// Makes a required [`Constraint`](crate::Constraint) from two linear expressions around `==`, `<=` or `>=`.
///
/// ```
/// # use hierarchy_core::*;
/// # fn lay_out(left: Variable, mid: Variable, right: Variable) {
/// let centred = constraint!(2 * mid == left + right);
/// let roomy = constraint!(right - left >= 40.5).with(Strength::MEDIUM);
/// # }
/// ```
///
/// The left side may have about 1,000 tokens, and the right side any number.
#[macro_export]
macro_rules! constraint {
    (@split [$($left:tt)+] == $($right:tt)+) => {
        $crate::Constraint::new($($left)+, $crate::Relation::Equal, $($right)+)
    };
    (@split [$($left:tt)+] <= $($right:tt)+) => {
        $crate::Constraint::new($($left)+, $crate::Relation::AtMost, $($right)+)
    };
    (@split [$($left:tt)+] >= $($right:tt)+) => {
        $crate::Constraint::new($($left)+, $crate::Relation::AtLeast, $($right)+)
    };
    // A macro may call itself 128 times, so each call looks for the relation among eight more tokens.
    (@split [$($l:tt)*] $a:tt == $($r:tt)+) => {
        $crate::constraint!(@split [$($l)* $a] == $($r)+)
    };
    (@split [$($l:tt)*] $a:tt <= $($r:tt)+) => {
        $crate::constraint!(@split [$($l)* $a] <= $($r)+)
    };
    (@split [$($l:tt)*] $a:tt >= $($r:tt)+) => {
        $crate::constraint!(@split [$($l)* $a] >= $($r)+)
    };
    (@split [$($l:tt)*] $a:tt $b:tt == $($r:tt)+) => {
        $crate::constraint!(@split [$($l)* $a $b] == $($r)+)
    };
    (@split [$($l:tt)*] $a:tt $b:tt <= $($r:tt)+) => {
        $crate::constraint!(@split [$($l)* $a $b] <= $($r)+)
    };
    (@split [$($l:tt)*] $a:tt $b:tt >= $($r:tt)+) => {
        $crate::constraint!(@split [$($l)* $a $b] >= $($r)+)
    };
    (@split [$($l:tt)*] $a:tt $b:tt $c:tt == $($r:tt)+) => {
        $crate::constraint!(@split [$($l)* $a $b $c] == $($r)+)
    };
    (@split [$($l:tt)*] $a:tt $b:tt $c:tt <= $($r:tt)+) => {
        $crate::constraint!(@split [$($l)* $a $b $c] <= $($r)+)
    };
    (@split [$($l:tt)*] $a:tt $b:tt $c:tt >= $($r:tt)+) => {
        $crate::constraint!(@split [$($l)* $a $b $c] >= $($r)+)
    };
    (@split [$($l:tt)*] $a:tt $b:tt $c:tt $d:tt == $($r:tt)+) => {
        $crate::constraint!(@split [$($l)* $a $b $c $d] == $($r)+)
    };
    (@split [$($l:tt)*] $a:tt $b:tt $c:tt $d:tt <= $($r:tt)+) => {
        $crate::constraint!(@split [$($l)* $a $b $c $d] <= $($r)+)
    };
    (@split [$($l:tt)*] $a:tt $b:tt $c:tt $d:tt >= $($r:tt)+) => {
        $crate::constraint!(@split [$($l)* $a $b $c $d] >= $($r)+)
    };
    (@split [$($l:tt)*] $a:tt $b:tt $c:tt $d:tt $e:tt == $($r:tt)+) => {
        $crate::constraint!(@split [$($l)* $a $b $c $d $e] == $($r)+)
    };
    (@split [$($l:tt)*] $a:tt $b:tt $c:tt $d:tt $e:tt <= $($r:tt)+) => {
        $crate::constraint!(@split [$($l)* $a $b $c $d $e] <= $($r)+)
    };
    (@split [$($l:tt)*] $a:tt $b:tt $c:tt $d:tt $e:tt >= $($r:tt)+) => {
        $crate::constraint!(@split [$($l)* $a $b $c $d $e] >= $($r)+)
    };
    (@split [$($l:tt)*] $a:tt $b:tt $c:tt $d:tt $e:tt $f:tt == $($r:tt)+) => {
        $crate::constraint!(@split [$($l)* $a $b $c $d $e $f] == $($r)+)
    };
    (@split [$($l:tt)*] $a:tt $b:tt $c:tt $d:tt $e:tt $f:tt <= $($r:tt)+) => {
        $crate::constraint!(@split [$($l)* $a $b $c $d $e $f] <= $($r)+)
    };
    (@split [$($l:tt)*] $a:tt $b:tt $c:tt $d:tt $e:tt $f:tt >= $($r:tt)+) => {
        $crate::constraint!(@split [$($l)* $a $b $c $d $e $f] >= $($r)+)
    };
    (@split [$($l:tt)*] $a:tt $b:tt $c:tt $d:tt $e:tt $f:tt $g:tt == $($r:tt)+) => {
        $crate::constraint!(@split [$($l)* $a $b $c $d $e $f $g] == $($r)+)
    };
    (@split [$($l:tt)*] $a:tt $b:tt $c:tt $d:tt $e:tt $f:tt $g:tt <= $($r:tt)+) => {
        $crate::constraint!(@split [$($l)* $a $b $c $d $e $f $g] <= $($r)+)
    };
    (@split [$($l:tt)*] $a:tt $b:tt $c:tt $d:tt $e:tt $f:tt $g:tt >= $($r:tt)+) => {
        $crate::constraint!(@split [$($l)* $a $b $c $d $e $f $g] >= $($r)+)
    };
    (@split [$($l:tt)*] $a:tt $b:tt $c:tt $d:tt $e:tt $f:tt $g:tt $h:tt $($r:tt)*) => {
        $crate::constraint!(@split [$($l)* $a $b $c $d $e $f $g $h] $($r)*)
    };
    (@split $($rest:tt)*) => {
        ::core::compile_error!("a constraint is two expressions around `==`, `<=` or `>=`")
    };
    ($($tokens:tt)+) => {
        $crate::constraint!(@split [] $($tokens)+)
    };
}
