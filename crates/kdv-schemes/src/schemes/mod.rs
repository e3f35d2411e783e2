//! One file for each public scheme.

mod etdrk4;
mod euler_box;
mod exponential_adams;
mod hofmanova_schratz;
mod lawson_rusanov;
mod li_wu;
mod maierhofer_schratz;
mod spectral_elements;
mod theta_rusanov;
mod wang_wang_hu;
mod wu_zhao;
mod zabusky_kruskal;

pub use etdrk4::Etdrk4;
pub use euler_box::EulerBox;
pub use exponential_adams::ExponentialAdams;
pub use hofmanova_schratz::HofmanovaSchratz;
pub use lawson_rusanov::LawsonRusanov;
pub use li_wu::LiWu;
pub use maierhofer_schratz::MaierhoferSchratz;
pub use spectral_elements::SpectralElements;
pub use theta_rusanov::ThetaRusanov;
pub use wang_wang_hu::WangWangHu;
pub use wu_zhao::WuZhao;
pub use zabusky_kruskal::ZabuskyKruskal;

/// The name of a scheme, with those of its `options` that are on.
fn name(scheme: &str, options: &[(bool, &str)]) -> String {
    let on: Vec<&str> = options.iter().filter(|(on, _)| *on).map(|(_, option)| *option).collect();
    if on.is_empty() { scheme.into() } else { format!("{scheme}({})", on.join(", ")) }
}
